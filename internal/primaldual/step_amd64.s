#include "textflag.h"

// This is stepSlicesPlainly, with a slice's lanes in one register. It checks no index: arrange and fill make them all.
//
// func stepSlicesAVX2(states []state, first []int32, blocks []block, other, shown []float32, r *rule)
TEXT ·stepSlicesAVX2(SB), NOSPLIT, $0-128
	MOVQ states_base+0(FP), DI
	MOVQ states_len+8(FP), CX
	MOVQ first_base+24(FP), R8
	MOVQ blocks_base+48(FP), R9
	MOVQ other_base+72(FP), BX
	MOVQ shown_base+96(FP), R10
	MOVQ r+120(FP), AX
	TESTQ CX, CX
	JZ   done

	VBROADCASTSS 0(AX), Y10  // next.fresh
	VBROADCASTSS 4(AX), Y11  // next.old
	VBROADCASTSS 8(AX), Y12  // show.fresh
	VBROADCASTSS 12(AX), Y13 // show.old
	MOVLQSX      (R8), SI
	SHLQ         $6, SI
	ADDQ         R9, SI      // the next block

slice:
	MOVLQSX 4(R8), DX
	SHLQ    $6, DX
	ADDQ    R9, DX   // the end of the slice's blocks
	VMOVUPS (DI), Y0 // the slopes
	CMPQ    SI, DX
	JAE     update

block:
	// Single loads are quicker than a gather on many processors.
	MOVQ         0(SI), AX
	MOVL         AX, R11
	SHRQ         $32, AX
	VBROADCASTSS (BX)(R11*4), Y1
	VBROADCASTSS (BX)(AX*4), Y2
	VBLENDPS     $0x02, Y2, Y1, Y1
	MOVQ         8(SI), R12
	MOVL         R12, R13
	SHRQ         $32, R12
	VBROADCASTSS (BX)(R13*4), Y3
	VBROADCASTSS (BX)(R12*4), Y4
	VBLENDPS     $0x08, Y4, Y3, Y3
	MOVQ         16(SI), AX
	MOVL         AX, R11
	SHRQ         $32, AX
	VBROADCASTSS (BX)(R11*4), Y5
	VBROADCASTSS (BX)(AX*4), Y6
	VBLENDPS     $0x20, Y6, Y5, Y5
	MOVQ         24(SI), R12
	MOVL         R12, R13
	SHRQ         $32, R12
	VBROADCASTSS (BX)(R13*4), Y7
	VBROADCASTSS (BX)(R12*4), Y8
	VBLENDPS     $0x80, Y8, Y7, Y7
	VBLENDPS     $0x0C, Y3, Y1, Y1
	VBLENDPS     $0xC0, Y7, Y5, Y5
	VBLENDPS     $0xF0, Y5, Y1, Y3
	VMULPS 32(SI), Y3, Y3
	VSUBPS Y3, Y0, Y0
	ADDQ   $64, SI
	CMPQ   SI, DX
	JB     block

update:
	VMOVUPS 128(DI), Y1     // old
	VMULPS  32(DI), Y0, Y0
	VADDPS  Y1, Y0, Y0
	VMAXPS  64(DI), Y0, Y0
	VMINPS  96(DI), Y0, Y0     // fresh
	VMULPS  Y12, Y0, Y3
	VMULPS  Y13, Y1, Y4
	VADDPS  Y4, Y3, Y3
	VMOVUPS Y3, (R10)
	VMULPS  Y10, Y0, Y3
	VMULPS  Y11, Y1, Y4
	VADDPS  Y4, Y3, Y3
	VMOVUPS Y3, 128(DI)
	ADDQ    $160, DI
	ADDQ    $32, R10
	ADDQ    $4, R8
	DECQ    CX
	JNZ     slice
	VZEROUPPER

done:
	RET

package repair

// Steered leaves nearly all to the searches that head for a partner.
var Steered = Effort{0, 1000}

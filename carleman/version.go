package carleman

// Version is the release of Carleman Lab.
const Version = "0.2.0"

package pipeline

import "crypto/x509"

// Authorities returns the certificate authorities that Weir trusts: the
// system's and those of ca_file. Nil stands for the system's alone.
func (e *Engine) Authorities() (*x509.CertPool, error) { return e.roots() }

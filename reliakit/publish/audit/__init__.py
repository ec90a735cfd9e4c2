"""The auditor's pack: a run as a BagIt 1.0 bag (RFC 8493) in a zip file."""

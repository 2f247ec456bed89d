"""Random certificates for the differential test of agree.py. The checker itself uses nothing here."""

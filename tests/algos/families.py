"""The experiments that this folder tests, by the meaning of their N."""
SCANS = ["sum", "scan", "scan_padded"]
LAYOUTS = ["transpose", "rm_to_bi", "bi_to_rm", "bi_to_rm_gapped", "bi_to_rm_fft",
           "bi_to_rm_direct"]
PRODUCTS = ["mm_depth_n", "mm_depth_log", "strassen", "mm_in_place"]
EVERY = [*SCANS, *LAYOUTS, *PRODUCTS, "fft"]

# Adds a stack check to GCC's RISC-V assembly: wherever sp may go down, one branch compares it
# with the limit in tp. So an overflow traps before it writes anything, however large the frame,
# and costs no memory access. The trap handler knows the ebreak by sp being below tp.

$1 == ".loc" { location = "\t.loc " $2 " " $3 " " $4 }

$1 == ".cfi_endproc" { printf "%s", stubs; stubs = "" }

{ print }

($1 == "addi" && $2 ~ /^sp,sp,-/) || (($1 == "add" || $1 == "sub") && $2 ~ /^sp,sp,[^0-9]/) {
    label = ".Lstack_overflow" ++checks
    print "\tbltu\tsp,tp," label
    stubs = stubs label ":\n" location "\n\tebreak\n"
}

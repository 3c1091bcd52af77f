#include "algos_host.h"

int main(int argc, char **argv) {
    if (argc > 4)
        call_library(argv);
    else
        run_experiments();
    return 0;
}

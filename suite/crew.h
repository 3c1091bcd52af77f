/* Rank 0 gives the other harts jobs. Between jobs they sleep. */
#ifndef SUITE_CREW_H
#define SUITE_CREW_H

/* For ranks above 0. */
_Noreturn void crew_serve(unsigned rank);

/* Has every other hart call job. Does nothing if they have a job already. */
void crew_start(void (*job)(unsigned rank));

/* Waits for the job, if there is one, to end on every hart. */
void crew_finish(void);

/* For all harts, once in a job. It spins, so that they leave together. It orders no memory. */
void crew_meet(void);

#endif

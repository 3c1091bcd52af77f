/* The untyped forks, built on rc_fork and rc_join. */
#include <ricochet/runtime.h>

typedef struct call_task {
    rc_task task;
    void (*function)(void *);
    void *arg;
} call_task;

static void run_call(rc_task *task) {
    call_task *call = (call_task *)task;
    call->function(call->arg);
}

void rc_fork_join(void (*left)(void *), void *left_arg, void (*right)(void *), void *right_arg) {
    call_task call;
    call.function = right;
    call.arg = right_arg;
    rc_fork(&call.task, run_call);
    left(left_arg);
    if (!rc_join(&call.task))
        call.function(call.arg);
}

typedef struct loop {
    size_t grain;
    void (*body)(size_t begin, size_t end, void *arg);
    void *arg;
} loop;

typedef struct range_task {
    rc_task task;
    size_t begin, end;
    const loop *loop;
} range_task;

static void run_range(size_t begin, size_t end, const loop *shared);

/* The thief takes a copy, so that its leaves do not keep reading the victim's stack. */
static void run_stolen_range(rc_task *task) {
    const range_task *range = (range_task *)task;
    loop copy = *range->loop;
    run_range(range->begin, range->end, &copy);
}

static void run_range(size_t begin, size_t end, const loop *shared) {
    while (end - begin > shared->grain) {
        size_t middle = begin + (end - begin) / 2;
        range_task right;
        right.begin = middle;
        right.end = end;
        right.loop = shared;
        rc_fork(&right.task, run_stolen_range);
        run_range(begin, middle, shared);
        if (rc_join(&right.task))
            return;
        begin = middle;
    }
    shared->body(begin, end, shared->arg);
}

void rc_for(size_t begin, size_t end, size_t grain,
            void (*body)(size_t begin, size_t end, void *arg), void *arg) {
    loop shared = {grain ? grain : 1, body, arg};
    if (begin < end)
        run_range(begin, end, &shared);
}

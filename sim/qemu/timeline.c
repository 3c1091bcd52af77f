#include "timeline.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sched/sched.h"
#include "settings.h"
#include "sim/model/port.h"

static const char *const mark_names[] = {
    [TIMELINE_STOP] = "stop",     [SCHED_MARK_WORK] = "work",     [SCHED_MARK_STEAL] = "steal",
    [SCHED_MARK_USURP] = "usurp", [SCHED_MARK_RESUME] = "resume", [SCHED_MARK_IDLE] = "idle",
};

typedef struct event {
    uint64_t cycle;
    unsigned rank, mark;
} event;

static event *events;
static size_t event_count, capacity;

void timeline_add(uint64_t cycle, unsigned rank, unsigned mark) {
    if (mark >= sizeof mark_names / sizeof *mark_names)
        return;
    if (event_count == capacity) {
        capacity = 2 * capacity + 1024;
        event *larger = realloc(events, capacity * sizeof *events);
        if (!larger)
            plugin_fail("the timeline ran out of host memory");
        events = larger;
    }
    events[event_count++] = (event){cycle, rank, mark};
}

void timeline_write(const rc_mailbox *mailbox, FILE *file) {
    model_port_write_name(mailbox, file);
    fputs(",\"events\":[", file);
    for (size_t i = 0; i < event_count; i++)
        fprintf(file, "%s[%" PRIu64 ",%u,\"%s\"]", i ? "," : "", events[i].cycle, events[i].rank,
                mark_names[events[i].mark]);
    fputs("]}\n", file);
    fflush(file);
    event_count = 0;
}

#include "sharing.h"

#include <inttypes.h>

#include "byte_set.h"
#include "memory.h"

typedef struct hart_use {
    struct hart_use *next;
    unsigned hart;
    uint64_t reads, writes;
    uint64_t bytes[]; /* the set read, then the set written */
} hart_use;

struct line_sharing {
    hart_use *uses; /* in hart order */
    sharing_site *sites;
};

void sharing_note(line_sharing **sharing, uint64_t line_bytes, const line_access *access) {
    unsigned words = byte_set_words(line_bytes);
    if (!*sharing)
        *sharing = model_zeroed(1, sizeof **sharing);
    hart_use **link = &(*sharing)->uses;
    while (*link && (*link)->hart < access->hart)
        link = &(*link)->next;
    if (!*link || (*link)->hart != access->hart) {
        hart_use *added = model_zeroed(1, sizeof *added + 2 * sizeof(uint64_t) * words);
        added->hart = access->hart;
        added->next = *link;
        *link = added;
    }
    hart_use *use = *link;
    if (access->op & MODEL_READ) {
        use->reads++;
        byte_set_add(use->bytes, access->offset, access->size);
    }
    if (access->op & MODEL_WRITE) {
        use->writes++;
        byte_set_add(use->bytes + words, access->offset, access->size);
    }
}

sharing_site *sharing_site_of(line_sharing *sharing, const line_access *access) {
    sharing_site **link = &sharing->sites;
    for (; *link; link = &(*link)->next) {
        const line_access *known = &(*link)->access;
        if (known->pc == access->pc && known->hart == access->hart &&
            known->offset == access->offset)
            return *link;
    }
    *link = model_zeroed(1, sizeof **link);
    (*link)->access = *access;
    return *link;
}

bool sharing_has_block_miss(const line_sharing *sharing) {
    for (const sharing_site *site = sharing ? sharing->sites : NULL; site; site = site->next)
        if (site->true_sharing || site->false_sharing)
            return true;
    return false;
}

/* As a list of [begin, end) pairs. */
static void write_byte_set(const char *name, const uint64_t *set, uint64_t line_bytes, FILE *file) {
    const char *comma = "";
    fprintf(file, ",\"%s\":[", name);
    for (unsigned byte = 0; byte < line_bytes; byte++) {
        unsigned begin = byte;
        while (byte < line_bytes && byte_set_has(set, byte))
            byte++;
        if (byte > begin) {
            fprintf(file, "%s[%u,%u]", comma, begin, byte);
            comma = ",";
        }
    }
    fputc(']', file);
}

void sharing_write(const line_sharing *sharing, uint64_t line_bytes, FILE *file) {
    static const char *const op_names[] = {"", "read", "write", "update"};
    fputs("\"harts\":[", file);
    for (const hart_use *use = sharing->uses; use; use = use->next) {
        fprintf(file, "{\"hart\":%u,\"reads\":%" PRIu64 ",\"writes\":%" PRIu64, use->hart,
                use->reads, use->writes);
        write_byte_set("read", use->bytes, line_bytes, file);
        write_byte_set("written", use->bytes + byte_set_words(line_bytes), line_bytes, file);
        fputs(use->next ? "}," : "}", file);
    }
    fputs("],\"sites\":[", file);
    for (const sharing_site *site = sharing->sites; site; site = site->next) {
        const line_access *access = &site->access;
        fprintf(file,
                "{\"hart\":%u,\"pc\":%" PRIu64 ",\"offset\":%u,\"size\":%u,\"op\":\"%s\","
                "\"true_sharing\":%" PRIu64 ",\"false_sharing\":%" PRIu64
                ",\"invalidations\":%" PRIu64 "}%s",
                access->hart, access->pc, access->offset, access->size, op_names[access->op],
                site->true_sharing, site->false_sharing, site->invalidations,
                site->next ? "," : "");
    }
    fputc(']', file);
}

void sharing_free(line_sharing *sharing) {
    if (!sharing)
        return;
    for (hart_use *use = sharing->uses, *next; use; use = next) {
        next = use->next;
        free(use);
    }
    for (sharing_site *site = sharing->sites, *next; site; site = next) {
        next = site->next;
        free(site);
    }
    free(sharing);
}

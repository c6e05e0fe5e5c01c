/* The C side of undo frames and memory frames: blocks to free, and assignments to reverse. */
#include "support.h"

/* A block, or with a place the old bytes of that place, or with no size the start of a frame. */
typedef struct Entry {
    struct Entry *earlier;
    void *place;
    size_t size;
    _Alignas(16) char bytes[];
} Entry;

static Entry *undo_log, *memory_log;
static int undo_depth, memory_depth;
/* The unfinished exp_from_undo_frame calls, and the depth outside them all. */
static int guards, unguarded_depth;

static void *add(Entry **log, void *place, size_t size) {
    Entry *entry = malloc(sizeof(Entry) + size);
    if (!entry) berror("out of memory");
    *entry = (Entry){*log, place, size};
    return (*log = entry)->bytes;
}

static void unwind_frame(Entry **log) {
    for (size_t size = 1; size && *log;) {
        Entry *entry = *log;
        if (entry->place) memcpy(entry->place, entry->bytes, entry->size);
        size = entry->size, *log = entry->earlier;
        free(entry);
    }
}

static void *allocate(Entry **log, int bytes) {
    if (bytes < 0) berror("attempt to allocate a negative number of bytes");
    return add(log, NULL, (size_t)bytes + 1);
}

void *undo_alloc(int bytes) { return allocate(&undo_log, bytes); }
void *stack_alloc(int bytes) { return allocate(&memory_log, bytes); }

void _mc_remember(void *place, size_t size) {
    if (undo_depth > 0) memcpy(add(&undo_log, place, size), place, size);
}

void push_undo_frame(void) {
    add(&undo_log, NULL, 0);
    ASK("push_frame", 0, 0, 0);
    undo_depth++;
}

expptr return_from_undo(expptr tree) {
    expptr kept = (expptr)ASK("pop_frame", tree, 0, 0);
    unwind_frame(&undo_log);
    undo_depth--;
    return kept;
}

void pop_undo_frame(void) { return_from_undo(NULL); }

expptr clean_undo_frame(expptr tree) {
    expptr kept = return_from_undo(tree);
    push_undo_frame();
    return kept;
}

void _mc_enter_frame(void) {
    if (guards++ == 0) unguarded_depth = undo_depth;
    push_undo_frame();
}

expptr _mc_leave_frame(expptr tree) {
    guards--;
    return return_from_undo(tree);
}

void push_memory_frame(void) {
    add(&memory_log, NULL, 0);
    memory_depth++;
}

void pop_memory_frame(void) {
    if (memory_depth == 0) berror("attempt to pop base memory frame");
    unwind_frame(&memory_log);
    memory_depth--;
}

expptr _mc_end_cell(expptr unused) {
    while (guards > 0 && undo_depth > unguarded_depth) pop_undo_frame();
    while (memory_log) unwind_frame(&memory_log);
    guards = memory_depth = 0;
    fflush(NULL);
    return unused;
}

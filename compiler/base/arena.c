#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 18 };

typedef struct Block {
    struct Block *previous;
    size_t used, size;
    max_align_t bytes[];
} Block;

struct Arena {
    Block *top;
    size_t size;
};

static void *zeroed(size_t bytes) {
    void *memory = calloc(1, bytes);
    if (memory) return memory;
    fputs("fdsc: error: out of memory\n", stderr);
    exit(3);
}

Arena *arena_new(void) { return zeroed(sizeof(Arena)); }

void arena_free(Arena *arena) {
    while (arena->top) {
        Block *block = arena->top;
        arena->top = block->previous;
        free(block);
    }
    free(arena);
}

void *arena_alloc(Arena *arena, size_t bytes) {
    const size_t align = _Alignof(max_align_t);
    bytes = (bytes + align - 1) / align * align;
    Block *block = arena->top;
    if (!block || block->size - block->used < bytes) {
        size_t size = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
        block = zeroed(sizeof(Block) + size);
        block->size = size;
        block->previous = arena->top;
        arena->top = block;
        arena->size += size;
    }
    block->used += bytes;
    return (char *)block->bytes + block->used - bytes;
}

size_t arena_size(const Arena *arena) { return arena->size; }

char *arena_copy(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    if (length) memcpy(copy, text, length);
    return copy;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_size) {
    if (count < *capacity) return items;
    *capacity = count ? 2 * count : 4;
    void *larger = arena_alloc(arena, item_size * (size_t)*capacity);
    if (count) memcpy(larger, items, item_size * (size_t)count);
    return larger;
}

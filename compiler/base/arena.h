/* Memory for one compilation. Nothing is freed alone; everything goes with the arena. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);

/* Zeroed. Exits with status 3 when the system has no memory left. */
void *arena_alloc(Arena *arena, size_t bytes);
size_t arena_size(const Arena *arena);
char *arena_copy(Arena *arena, const char *text, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define NEW(arena, Type) ((Type *)arena_alloc(arena, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, sizeof(Type) * (size_t)(count)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* A growing array; all zeros is the empty one. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items;                                                                               \
        int count, capacity;                                                                       \
    }

/* `list` is evaluated more than once, and the item must not itself push to it. */
#define PUSH(arena, list, ...)                                                                     \
    ((list).items =                                                                                \
         arena_grow(arena, (list).items, (list).count, &(list).capacity, sizeof *(list).items),    \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

/* Visits by index, so the body may push to the list. */
#define EACH(i, list) for (int i = 0; i < (list).count; i++)

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_size);

#endif

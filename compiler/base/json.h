/* Writes JSON into a text. `key` is NULL inside a list and for the outermost value. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include "base/text.h"

#include <stdbool.h>

typedef struct {
    Text *out;
    bool needs_comma;
} Json;

void json_open_object(Json *json, const char *key);
void json_close_object(Json *json);
void json_open_list(Json *json, const char *key);
void json_close_list(Json *json);
/* A NULL string and a number that is not finite are written as null. */
void json_string(Json *json, const char *key, const char *value);
void json_number(Json *json, const char *key, double value);
void json_bool(Json *json, const char *key, bool value);

#endif

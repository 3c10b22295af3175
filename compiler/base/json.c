#include "base/json.h"

#include <math.h>
#include <utf8proc.h>

static void quote(Text *out, const char *string) {
    text_put(out, "\"");
    for (const char *c = string; *c;) {
        utf8proc_int32_t code;
        utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)c, -1, &code);
        if (length < 0) /* a path may hold any bytes, but JSON is UTF-8 */
            text_put(out, "\\ufffd");
        else if (*c == '"' || *c == '\\')
            text_printf(out, "\\%c", *c);
        else if (*c == '\n')
            text_put(out, "\\n");
        else if ((unsigned char)*c < ' ')
            text_printf(out, "\\u%04x", *c);
        else
            text_append(out, c, (size_t)length);
        c += length < 0 ? 1 : length;
    }
    text_put(out, "\"");
}

static void put(Json *json, const char *key, const char *literal, bool opens) {
    if (json->needs_comma) text_put(json->out, ", ");
    if (key) {
        quote(json->out, key);
        text_put(json->out, ": ");
    }
    text_put(json->out, literal);
    json->needs_comma = !opens;
}

static void close_with(Json *json, const char *bracket) {
    text_put(json->out, bracket);
    json->needs_comma = true;
}

void json_open_object(Json *json, const char *key) { put(json, key, "{", true); }
void json_close_object(Json *json) { close_with(json, "}"); }
void json_open_list(Json *json, const char *key) { put(json, key, "[", true); }
void json_close_list(Json *json) { close_with(json, "]"); }

void json_string(Json *json, const char *key, const char *value) {
    put(json, key, value ? "" : "null", false);
    if (value) quote(json->out, value);
}

void json_number(Json *json, const char *key, double value) {
    put(json, key, isfinite(value) ? text_number(json->out->arena, value) : "null", false);
}

void json_bool(Json *json, const char *key, bool value) {
    put(json, key, value ? "true" : "false", false);
}

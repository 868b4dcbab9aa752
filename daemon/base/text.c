#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char hex_digits[] = "0123456789abcdef";

size_t text_copy(char *out, size_t size, const char *text)
{
    size_t len = strnlen(text, size - 1);
    memmove(out, text, len);
    out[len] = '\0';
    return len;
}

size_t text_format(char *out, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int len = vsnprintf(out, size, format, arguments);
    va_end(arguments);
    return len < 0 ? text_copy(out, size, "") : MIN((size_t)len, size - 1);
}

/* The length of the printable character at `bytes`, or 0. */
static size_t printable_length(const uint8_t *bytes, size_t len)
{
    /* The two-byte range starts past the C1 controls, which terminals obey. */
    static const uint32_t lowest[] = {[2] = 0xa0, [3] = 0x800, [4] = 0x10000};

    if (bytes[0] < 0x80)
        return bytes[0] >= ' ' && bytes[0] != 0x7f;
    size_t width = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || width > len)
        return 0;
    uint32_t code = bytes[0] & (0x7fu >> width);
    for (size_t i = 1; i < width; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fu);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= lowest[width] && code <= 0x10ffff && !surrogate ? width : 0;
}

HOT const char *text_printable(char *out, size_t size, const char *bytes, size_t len)
{
    size_t used = 0;
    for (size_t at = 0; at < len;) {
        const uint8_t *next = (const uint8_t *)bytes + at;
        size_t width = printable_length(next, len - at);
        const char escape[] = {'\\', 'x', hex_digits[*next >> 4], hex_digits[*next & 15]};
        size_t needed = width ? width : sizeof(escape);
        if (used + needed >= size)
            break;
        memcpy(out + used, width ? bytes + at : escape, needed);
        used += needed;
        at += width ? width : 1;
    }
    out[used] = '\0';
    return out;
}

void text_to_hex(char *out, const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        *out++ = hex_digits[bytes[i] >> 4];
        *out++ = hex_digits[bytes[i] & 15];
    }
    *out = '\0';
}

bool text_from_hex(uint8_t *out, size_t size, size_t *len, const char *hex)
{
    for (*len = 0; *hex; hex += 2) {
        int high = text_hex_digit(hex[0]);
        int low = text_hex_digit(hex[1]);
        if (high < 0 || low < 0 || *len == size)
            return false;
        out[(*len)++] = (uint8_t)(high << 4 | low);
    }
    return true;
}

HOT uint32_t text_hash(uint32_t hash, const char *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++)
        hash = (hash ^ (uint8_t)bytes[i]) * 16777619u;
    return hash;
}

#include "nmea/field.h"

#include "base/text.h"

#include <string.h>

/* As many as an int64_t always holds. */
#define DIGITS_MAX 18

HOT bool field_equal(struct field a, struct field b)
{
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++) {
        if (text_upper(a.text[i]) != text_upper(b.text[i]))
            return false;
    }
    return true;
}

HOT bool field_is(struct field field, const char *word)
{
    return field_equal(field, (struct field){word, strlen(word)});
}

/* Reads [sign] digits [. digits] as `digits` / `scale`. */
HOT static bool read_number(struct field field, int64_t *digits, int64_t *scale)
{
    bool negative = field.len && field.text[0] == '-';
    bool has_sign = negative || (field.len && field.text[0] == '+');
    bool fraction = false;
    size_t count = 0;
    int64_t sum = 0, divisor = 1;

    for (size_t at = has_sign; at < field.len; at++) {
        char c = field.text[at];
        if (c == '.' && !fraction) {
            fraction = true;
        } else if (c < '0' || c > '9' || (count == DIGITS_MAX && !fraction)) {
            return false;
        } else if (count < DIGITS_MAX) {
            sum = sum * 10 + (c - '0');
            divisor *= fraction ? 10 : 1;
            count++;
        }
    }
    *digits = negative ? -sum : sum;
    *scale = divisor;
    return count > 0;
}

HOT bool field_integer(struct field field, int64_t min, int64_t max, int64_t *value)
{
    int64_t digits, scale;
    if (!read_number(field, &digits, &scale) || scale != 1 || digits < min || digits > max)
        return false;
    *value = digits;
    return true;
}

HOT bool field_hex(struct field field, uint32_t max, uint32_t *value)
{
    uint32_t sum = 0;
    if (field.len == 0 || field.len > 8)
        return false;
    for (size_t i = 0; i < field.len; i++) {
        int digit = text_hex_digit(field.text[i]);
        if (digit < 0)
            return false;
        sum = sum << 4 | (uint32_t)digit;
    }
    if (sum > max)
        return false;
    *value = sum;
    return true;
}

HOT bool field_decimal(struct field field, double min, double max, double *value)
{
    int64_t digits, scale;
    if (!read_number(field, &digits, &scale))
        return false;
    double number = (double)digits / (double)scale;
    if (number < min || number > max)
        return false;
    *value = number;
    return true;
}

HOT const char *field_printable(struct field field, char *out, size_t size)
{
    return text_printable(out, size, field.text, field.len);
}

#include "nmea/sentence.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

HOT void sentence_split(struct sentence *sentence, const char *text, size_t len)
{
    size_t fields = 1;
    size_t at = 1;

    sentence->starts[0] = 1;
    for (; at < len && text[at] != '*'; at++) {
        if (text[at] == ',' && fields < SENTENCE_FIELDS_MAX)
            sentence->starts[fields++] = (uint16_t)(at + 1);
    }
    sentence->starts[fields] = (uint16_t)(at + 1);
    sentence->text = text;
    sentence->len = len;
    sentence->fields = fields;
}

static struct field span(const struct sentence *sentence, size_t first, size_t past)
{
    if (first >= sentence->fields)
        return (struct field){"", 0};
    size_t start = sentence->starts[first];
    return (struct field){sentence->text + start, sentence->starts[past] - start - 1};
}

HOT struct field sentence_field(const struct sentence *sentence, size_t index)
{
    struct field field = span(sentence, index, index + 1);
    while (field.len && field.text[field.len - 1] == ' ')
        field.len--;
    while (field.len && field.text[0] == ' ') {
        field.text++;
        field.len--;
    }
    return field;
}

struct field sentence_rest(const struct sentence *sentence, size_t index)
{
    return span(sentence, index, sentence->fields);
}

uint8_t sentence_checksum(const char *body, size_t len)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < len; i++)
        sum ^= (uint8_t)body[i];
    return sum;
}

size_t sentence_build(char out[static SENTENCE_BUFFER], const char *format, ...)
{
    const size_t body_max = SENTENCE_MAX - (sizeof("$*HH") - 1);
    char *body = out + 1;
    va_list arguments;

    va_start(arguments, format);
    int written = vsnprintf(body, body_max + 1, format, arguments);
    va_end(arguments);
    out[0] = '\0';
    if (written <= 0 || (size_t)written > body_max)
        return 0;

    size_t len = (size_t)written;
    for (size_t i = 0; i < len; i++) {
        if ((uint8_t)body[i] < ' ' || body[i] == 0x7f || body[i] == '$' || body[i] == '*')
            return 0;
    }
    out[0] = '$';
    uint8_t checksum = sentence_checksum(body, len);
    return 1 + len + text_format(body + len, sizeof("*HH\r\n"), "*%02X\r\n", checksum);
}

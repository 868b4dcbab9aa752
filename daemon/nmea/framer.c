#include "nmea/framer.h"

#include "base/text.h"

static bool is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n';
}

static bool is_control(uint8_t byte)
{
    return byte < ' ' || byte == 0x7f;
}

static bool is_address_byte(uint8_t byte)
{
    char c = text_upper((char)byte);
    return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == ' ';
}

static void take_between(struct framer *framer, uint8_t byte)
{
    /* Elsewhere `!` is data: some receivers join a call sign to an ID with it. */
    if (byte == '$' || (byte == '!' && framer->state == FRAMER_LINE_START)) {
        framer->state = FRAMER_ADDRESS;
        framer->checksum = 0;
        framer->text[0] = (char)byte;
        framer->len = 1;
    } else if (is_line_end(byte)) {
        framer->state = FRAMER_LINE_START;
    } else {
        framer->state = FRAMER_BETWEEN;
        framer->noise++;
        framer->garbage += byte > 0x7f || (is_control(byte) && byte != '\t');
    }
}

/* Whether the byte belongs to the sentence so far. */
static bool continues(const struct framer *framer, uint8_t byte)
{
    if (framer->len == SENTENCE_MAX)
        return false;
    if (framer->state == FRAMER_FIELDS)
        return !is_control(byte) && byte != '$';
    if (framer->state == FRAMER_ADDRESS)
        return is_address_byte(byte) || (framer->len > 1 && (byte == ',' || byte == '*'));
    return text_hex_digit((char)byte) >= 0;
}

static enum frame take_inside(struct framer *framer, uint8_t byte)
{
    framer->text[framer->len++] = (char)byte;
    if (framer->state == FRAMER_CHECKSUM_LOW) {
        const char *digits = framer->text + framer->len - 2;
        int stated = text_hex_digit(digits[0]) * 16 + text_hex_digit(digits[1]);
        framer->state = FRAMER_BETWEEN;
        return stated == framer->checksum ? FRAME_VALID : FRAME_DAMAGED;
    }
    if (framer->state == FRAMER_CHECKSUM_HIGH) {
        framer->state = FRAMER_CHECKSUM_LOW;
    } else if (byte == '*') {
        framer->state = FRAMER_CHECKSUM_HIGH;
    } else {
        framer->checksum ^= byte;
        if (byte == ',')
            framer->state = FRAMER_FIELDS;
    }
    return FRAME_NONE;
}

/* Ends the sentence at a byte that is no part of it. */
static enum frame cut_off(struct framer *framer, uint8_t byte)
{
    enum framer_state state = framer->state;

    framer->state = FRAMER_BETWEEN;
    if (is_line_end(byte) && state <= FRAMER_FIELDS && framer->len > 1)
        return FRAME_UNCHECKED;
    framer->noise += framer->len;
    /* A `$` without an address is a stray byte, not a sentence that was lost. */
    return state == FRAMER_ADDRESS ? FRAME_NONE : FRAME_BROKEN;
}

/* Most bytes are the plain text of fields, and need none of the decisions above. */
static const uint8_t *take_plain_run(struct framer *framer, const uint8_t *next, const uint8_t *end)
{
    const uint8_t *stop = next + MIN((size_t)(end - next), SENTENCE_MAX - framer->len);
    char *out = framer->text + framer->len;
    uint8_t checksum = framer->checksum;

    for (; next != stop && *next > '*' && *next != 0x7f; next++) {
        checksum ^= *next;
        *out++ = (char)*next;
    }
    framer->checksum = checksum;
    framer->len = (size_t)(out - framer->text);
    return next;
}

HOT enum frame framer_next(struct framer *framer, const uint8_t **cursor, const uint8_t *end)
{
    const uint8_t *next = *cursor;
    enum frame frame = FRAME_NONE;

    while (frame == FRAME_NONE && next < end) {
        if (framer->state == FRAMER_FIELDS && (next = take_plain_run(framer, next, end)) == end)
            break;
        if (*next == XON || *next == XOFF) /* flow control may come anywhere */
            next++;
        else if (!framer_in_sentence(framer))
            take_between(framer, *next++);
        else if (continues(framer, *next))
            frame = take_inside(framer, *next++);
        else
            frame = cut_off(framer, *next);
    }
    *cursor = next;
    return frame;
}

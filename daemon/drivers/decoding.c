#include "drivers/decoding.h"

#include "base/text.h"
#include "nmea/clock.h"

#include <math.h>
#include <string.h>

/* How long a sensor that has gone quiet keeps an altitude from another sensor. */
#define HANDOVER_MS 3000

static bool fits(const char *pattern, struct field address)
{
    size_t at = 0;
    for (; at < address.len && pattern[at] != '*'; at++) {
        if (!pattern[at] || (pattern[at] != '?' && pattern[at] != text_upper(address.text[at])))
            return false;
    }
    return !pattern[at] || pattern[at] == '*';
}

HOT bool decoding_run(const struct layout *layouts, struct instrument *instrument,
                      const struct sentence *sentence, struct digest *digest, uint64_t now_ms)
{
    struct field address = sentence_field(sentence, 0);
    const struct layout *layout = layouts;

    while (layout->address[0] && !fits(layout->address, address))
        layout++;
    if (!layout->address[0])
        return false;

    uint32_t source = text_hash(TEXT_HASH_SEED, layout->address, sizeof(layout->address));
    const struct decoding decoding = {instrument, sentence, digest, now_ms, source};
    if (layout->decode && !layout->decode(&decoding))
        return false;
    if (layout->columns)
        decoding_columns(&decoding, layout->columns, 0);
    digest->traits |= layout->traits;
    return true;
}

bool decoding_never(const struct decoding *decoding)
{
    (void)decoding;
    return false;
}

bool decoding_unless_empty(const struct decoding *decoding)
{
    return decoding_field(decoding, 1).len > 0;
}

HOT double decoding_number(const struct decoding *decoding, size_t index)
{
    double number = NAN;
    field_decimal(decoding_field(decoding, index), -INFINITY, INFINITY, &number);
    return number;
}

HOT void decoding_store(const struct decoding *decoding, enum quantity quantity, double value)
{
    const struct quantity_spec *spec = &quantities[quantity];
    struct instrument *instrument = decoding->instrument;
    struct reading *reading = &instrument->readings[quantity];
    bool valid = value >= spec->min && value <= spec->max &&
                 (spec->form < FORM_INTEGER || value == (double)(int32_t)value);

    if (reading->expires_ms && reading->source != decoding->source) {
        uint64_t age_ms = decoding->now_ms - instrument_heard_ms(instrument, quantity);
        if (!valid || (spec->form == FORM_ALTITUDE && age_ms < HANDOVER_MS))
            return;
    }
    *reading = (struct reading){
        .value = valid ? value : 0,
        .expires_ms = valid ? decoding->now_ms + spec->lifetime_ms : 0,
        .source = decoding->source,
        .serial = instrument->serial,
    };
}

HOT void decoding_columns(const struct decoding *decoding, const struct column *columns,
                          size_t shift)
{
    for (const struct column *column = columns; column->field; column++) {
        double number = decoding_number(decoding, column->field + shift);
        decoding_store(decoding, column->quantity, number * column->unit);
    }
}

HOT void decoding_fix(const struct decoding *decoding, bool valid)
{
    static const enum quantity lost[] = {QUANTITY_LATITUDE, QUANTITY_LONGITUDE, QUANTITY_ALTITUDE,
                                         QUANTITY_GROUND_SPEED, QUANTITY_TRACK};

    decoding_store(decoding, QUANTITY_FIX, valid);
    for (size_t i = 0; !valid && i < ARRAY_LEN(lost); i++)
        decoding->instrument->readings[lost[i]].expires_ms = 0;
}

HOT static double coordinate(const struct decoding *decoding, size_t index,
                             const char hemispheres[2], double max_deg)
{
    struct field side = decoding_field(decoding, index + 1);
    double number;

    if (side.len != 1 || !field_decimal(decoding_field(decoding, index), 0, max_deg * 100, &number))
        return NAN;
    int degrees = (int)(number / 100);
    double minutes = number - degrees * 100;
    char letter = text_upper(side.text[0]);
    if (minutes >= 60 || (letter != hemispheres[0] && letter != hemispheres[1]))
        return NAN;
    return (degrees + minutes / 60) * (letter == hemispheres[0] ? 1 : -1);
}

HOT void decoding_position(const struct decoding *decoding, size_t first)
{
    double latitude = coordinate(decoding, first, "NS", 90);
    double longitude = coordinate(decoding, first + 2, "EW", 180);

    decoding_store(decoding, QUANTITY_LATITUDE, isnan(longitude) ? NAN : latitude);
    decoding_store(decoding, QUANTITY_LONGITUDE, isnan(latitude) ? NAN : longitude);
}

HOT void decoding_time(const struct decoding *decoding, size_t index)
{
    uint32_t ms;
    bool known = field_time_of_day(decoding_field(decoding, index), &ms);
    decoding_store(decoding, QUANTITY_UTC_TIME, known ? ms / 1000.0 : NAN);
}

HOT void decoding_date(const struct decoding *decoding, size_t index)
{
    static const int days_in[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int64_t digits = 0;

    field_integer(decoding_field(decoding, index), 0, 311299, &digits);
    int day = (int)digits / 10000, month = (int)digits / 100 % 100, year = (int)digits % 100;
    year += year < 80 ? 2000 : 1900; /* GPS time began in 1980 */
    bool real = day && month <= 12 && day <= days_in[month] + (month == 2 && year % 4 == 0);
    decoding_store(decoding, QUANTITY_UTC_DATE, real ? year * 10000.0 + month * 100 + day : NAN);
}

void decoding_remark(const struct decoding *decoding, enum remark remark, struct field text)
{
    struct remark_text *entry = &decoding->instrument->remarks[remark];
    entry->heard_ms = decoding->now_ms;
    field_printable(text, entry->text, sizeof(entry->text));
}

void decoding_setting(const struct decoding *decoding, bool of_flarm, const char *prefix,
                      struct field key, struct field value)
{
    struct instrument *instrument = decoding->instrument;
    struct setting setting = {.of_flarm = of_flarm};
    size_t used = text_copy(setting.key, sizeof(setting.key), prefix);

    field_printable(key, setting.key + used, sizeof(setting.key) - used);
    for (char *c = setting.key; *c; c++)
        *c = text_upper(*c);
    field_printable(value, setting.value, sizeof(setting.value));

    for (size_t i = 0; i < MIN(instrument->settings_total, SETTINGS_MAX); i++) {
        struct setting *entry = &instrument->settings[i];
        if (entry->of_flarm == of_flarm && strcmp(entry->key, setting.key) == 0) {
            *entry = setting;
            return;
        }
    }
    if (setting.key[0])
        instrument->settings[instrument->settings_total++ % SETTINGS_MAX] = setting;
}

void decoding_name(char out[static IDENTITY_TEXT_SIZE], struct field text)
{
    if (text.len) {
        memset(out, 0, IDENTITY_TEXT_SIZE);
        field_printable(text, out, IDENTITY_TEXT_SIZE);
    }
}

HOT void decoding_distinguish(const struct decoding *decoding, struct field part)
{
    uint32_t kind = text_hash(decoding->digest->kind, ",", 1);
    decoding->digest->kind = text_hash(kind, part.text, part.len);
}

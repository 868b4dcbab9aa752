/* Flymaster. */
#include "drivers/decoding.h"
#include "drivers/dialects/dialect.h"

#include <math.h>
#include <string.h>

/* $VARIO,999.98,-12,12.4,12.7,0,21.3,25.5 */
static const struct column vario[] = {{1, QUANTITY_PRESSURE, 100},
                                      {2, QUANTITY_CLIMB, 0.1},
                                      {3, QUANTITY_BATTERY, 1},
                                      {4, QUANTITY_SECOND_BATTERY, 1},
                                      {5, QUANTITY_BATTERY_BANK, 1},
                                      {6, QUANTITY_TEMPERATURE, 1},
                                      {7, QUANTITY_SECOND_TEMPERATURE, 1},
                                      {0}};

HOT static bool decode_vario(const struct decoding *decoding)
{
    double hectopascals = NAN;

    field_decimal(decoding_field(decoding, 1), 10, 1200, &hectopascals);
    /* The standard atmosphere, with the constants that Flymaster uses. */
    decoding_store(decoding, QUANTITY_PRESSURE_ALTITUDE,
                   (1 - pow(hectopascals / 1013.25, 0.190284)) * 44307.69);
    return true;
}

static struct field after_label(struct field field)
{
    const char *colon = memchr(field.text, ':', field.len);
    size_t skipped = colon ? (size_t)(colon - field.text) + 1 : 0;
    return (struct field){field.text + skipped, field.len - skipped};
}

/* $PFMSNP,Flymaster F1,HW:1,FW:1.16,1234. Later models send the model, an empty field, the serial
 * number, the firmware and two more, and a B1 Nav answers PBRSNP likewise. */
static bool decode_identity(const struct decoding *decoding)
{
    struct identity *identity = &decoding->instrument->identity;
    bool later = decoding->sentence->fields > 6;

    if (!decoding_unless_empty(decoding) || (!later && decoding_field_is(decoding, 0, "PBRSNP")))
        return false;
    decoding_name(identity->model, decoding_field(decoding, 1));
    decoding_name(identity->serial, decoding_field(decoding, later ? 3 : 4));
    decoding_name(identity->software, after_label(decoding_field(decoding, later ? 4 : 3)));
    if (!later)
        decoding_name(identity->hardware, after_label(decoding_field(decoding, 2)));
    return true;
}

static const struct layout layouts[] = {
    {"VARIO", TRAIT_PERIODIC, vario, decode_vario},
    {"PFMSNP", 0, NULL, decode_identity},
    {"PBRSNP", 0, NULL, decode_identity},
    {"PFMDNL", 0, NULL, decoding_never},
    {"PFMPLT", 0, NULL, decoding_never},
    {"PFM*", 0, NULL, decoding_unless_empty},
    {"", 0, NULL, NULL},
};

HOT static bool decode(struct instrument *instrument, const struct sentence *sentence,
                       struct digest *digest, uint64_t now_ms)
{
    return decoding_run(layouts, instrument, sentence, digest, now_ms);
}

const struct driver flymaster_driver = {"flymaster", "Flymaster", decode, &flymaster_dialect};

/* FLARM, from the early data port specification to protocol level 9. PGRMZ is in nmea.c. */
#include "base/text.h"
#include "drivers/decoding.h"
#include "drivers/dialects/dialect.h"
#include "drivers/flarm_errors.h"

#include <math.h>
#include <string.h>

#define STREAM       (TRAIT_PERIODIC | TRAIT_FLARM)
#define ID_MAX       0xffffff
#define OFFSET_MAX_M 20000000

/* These three give what traffic.h has for a field without a value: NAN or -1. */
HOT static float real(const struct decoding *decoding, size_t index, double min, double max)
{
    double value = NAN;
    field_decimal(decoding_field(decoding, index), min, max, &value);
    return (float)value;
}

HOT static int16_t whole(const struct decoding *decoding, size_t index, int16_t max)
{
    int64_t value = -1;
    field_integer(decoding_field(decoding, index), 0, max, &value);
    return (int16_t)value;
}

HOT static int32_t hex(struct field field, uint32_t max)
{
    uint32_t value;
    return field_hex(field, max, &value) ? (int32_t)value : -1;
}

/* Some compatible receivers append a call sign: 39103C!FJLKN. `call_sign` may be NULL. */
HOT static int32_t radio_id(const struct decoding *decoding, size_t index, struct field *call_sign)
{
    struct field field = decoding_field(decoding, index);
    const char *mark = memchr(field.text, '!', field.len);
    size_t id_len = mark ? (size_t)(mark - field.text) : field.len;

    if (mark && call_sign)
        *call_sign = (struct field){mark + 1, field.len - id_len - 1};
    return hex((struct field){field.text, id_len}, ID_MAX);
}

static void mark_no_track(const struct decoding *decoding, int32_t id)
{
    if (traffic_is_no_track(&decoding->instrument->traffic, id))
        decoding->digest->traits |= TRAIT_NO_TRACK;
}

static bool is_answer(const struct decoding *decoding)
{
    return decoding_field_is(decoding, 1, "A");
}

/* $PFLAU,2,1,2,1,1,-45,2,50,75,1A304C */
static const struct column pflau[] = {{1, QUANTITY_FLARM_RECEIVED, 1},
                                      {2, QUANTITY_FLARM_TRANSMITTING, 1},
                                      {3, QUANTITY_FLARM_GPS, 1},
                                      {4, QUANTITY_FLARM_POWER_OK, 1},
                                      {5, QUANTITY_ALARM_LEVEL, 1},
                                      {6, QUANTITY_ALARM_BEARING, 1},
                                      {8, QUANTITY_ALARM_ABOVE, 1},
                                      {9, QUANTITY_ALARM_DISTANCE, 1},
                                      {0}};

HOT static bool decode_pflau(const struct decoding *decoding)
{
    int32_t id = radio_id(decoding, 10, NULL);

    decoding->instrument->flarm.status_ms = decoding->now_ms;
    decoding_store(decoding, QUANTITY_ALARM_TYPE, hex(decoding_field(decoding, 7), 0xff));
    decoding_store(decoding, QUANTITY_ALARM_ID, id);
    mark_no_track(decoding, id);
    if (decoding_number(decoding, 5) > 0)
        decoding->digest->traits |= TRAIT_ALARM;
    return true;
}

/* $PFLAA,0,-1234,1234,220,2,DD8F12,180,,30,-1.4,1 and, in later levels, ,0,1,-72 */
HOT static bool decode_pflaa(const struct decoding *decoding)
{
    struct field call_sign = {"", 0};
    float north = real(decoding, 2, -OFFSET_MAX_M, OFFSET_MAX_M);
    float east = real(decoding, 3, -OFFSET_MAX_M, OFFSET_MAX_M);
    bool placed = !isnan(north) && !isnan(east);
    bool ranged = decoding_field(decoding, 3).len == 0 && north >= 0;
    struct target target = {
        .heard_ms = decoding->now_ms,
        .alarm_level = whole(decoding, 1, 3),
        .north_m = placed ? north : NAN,
        .east_m = placed ? east : NAN,
        .distance_m = ranged ? north : NAN,
        .above_m = real(decoding, 4, INT16_MIN, INT16_MAX),
        .id_type = whole(decoding, 5, ID_TYPE_FLARM),
        .id = radio_id(decoding, 6, &call_sign),
        .track_deg = real(decoding, 7, 0, 359.99),
        .turn_rate_deg_s = real(decoding, 8, -200, 200),
        .ground_speed_m_s = real(decoding, 9, 0, INT16_MAX),
        .climb_m_s = real(decoding, 10, -32.7, 32.7),
        .aircraft_type = (int16_t)hex(decoding_field(decoding, 11), 0xf),
        .no_track = whole(decoding, 12, 1) == 1,
        .source = whole(decoding, 13, 9),
        .signal_dbm = real(decoding, 14, -200, 50),
    };

    field_printable(call_sign, target.call_sign, sizeof(target.call_sign));
    traffic_put_target(&decoding->instrument->traffic, &target);

    decoding_distinguish(decoding, decoding_field(decoding, 5));
    if (target.id >= 0)
        decoding_distinguish(decoding, (struct field){(const char *)&target.id, sizeof(target.id)});
    else /* nothing says which earlier sentence this one outdates */
        decoding_distinguish(decoding, decoding_field(decoding, 4));
    if (decoding_number(decoding, 1) > 0)
        decoding->digest->traits |= TRAIT_ALARM;
    if (target.no_track)
        decoding->digest->traits |= TRAIT_NO_TRACK;
    return true;
}

static double zone_coordinate(const struct decoding *decoding, size_t index, double max_deg)
{
    double degrees = decoding_number(decoding, index) / 1e7;
    return fabs(degrees) <= max_deg ? degrees : NAN;
}

/* $PFLAO,1,1,471122335,85577812,2000,100,4550,1432832400,DF4738,2,41 */
static bool decode_pflao(const struct decoding *decoding)
{
    int32_t type = hex(decoding_field(decoding, 11), 0xff);
    struct zone zone = {
        .heard_ms = decoding->now_ms,
        .alarm_level = whole(decoding, 1, 3),
        .inside = whole(decoding, 2, 1),
        .latitude_deg = zone_coordinate(decoding, 3, 90),
        .longitude_deg = zone_coordinate(decoding, 4, 180),
        .radius_m = real(decoding, 5, 0, 2000),
        .bottom_m = real(decoding, 6, -1000, 6000),
        .top_m = real(decoding, 7, 0, 6000),
        .until_unix_s = -1,
        .id = radio_id(decoding, 9, NULL),
        .id_type = whole(decoding, 10, ID_TYPE_FLARM),
        .type = (int16_t)(type >= 0x10 ? type : -1),
    };

    field_integer(decoding_field(decoding, 8), 0, UINT32_MAX, &zone.until_unix_s);
    traffic_put_zone(&decoding->instrument->traffic, &zone);
    decoding_distinguish(decoding, decoding_field(decoding, 9));
    decoding_distinguish(decoding, decoding_field(decoding, 10));
    return true;
}

static void put_fault(struct flarm *flarm, const struct fault *fault)
{
    struct fault *mildest = flarm->faults;

    for (size_t i = 0; i < flarm->fault_count; i++) {
        if (flarm->faults[i].code == fault->code) {
            flarm->faults[i] = *fault;
            return;
        }
        if (flarm->faults[i].severity < mildest->severity)
            mildest = &flarm->faults[i];
    }
    if (flarm->fault_count < FAULTS_MAX)
        flarm->faults[flarm->fault_count++] = *fault;
    else if (mildest->severity <= fault->severity)
        *mildest = *fault;
}

/* $PFLAE,A,3,11,Software expiry. A bare $PFLAE,A only ends a list. */
static bool decode_pflae(const struct decoding *decoding)
{
    struct flarm *flarm = &decoding->instrument->flarm;
    int severity = whole(decoding, 2, SEVERITY_FATAL);

    if (!is_answer(decoding))
        return false;
    if (severity == SEVERITY_NONE) {
        flarm->fault_count = 0;
    } else if (severity > SEVERITY_NONE) {
        struct fault fault = {decoding->now_ms, (enum severity)severity,
                              hex(decoding_field(decoding, 3), 0xfff), ""};
        if (!*field_printable(sentence_rest(decoding->sentence, 4), fault.text, sizeof(fault.text)))
            text_copy(fault.text, sizeof(fault.text), flarm_error_text(fault.code));
        put_fault(flarm, &fault);
    }
    return true;
}

/* $PFLAV,A,2.00,5.00,alps20110221_ */
static bool decode_pflav(const struct decoding *decoding)
{
    struct flarm *flarm = &decoding->instrument->flarm;

    if (!is_answer(decoding))
        return false;
    decoding_name(flarm->identity.hardware, decoding_field(decoding, 2));
    decoding_name(flarm->identity.software, decoding_field(decoding, 3));
    field_printable(decoding_field(decoding, 4), flarm->obstacle_database,
                    sizeof(flarm->obstacle_database));
    return true;
}

/* $PFLAC,A,RADIOID,2,DF08A9 */
static bool decode_pflac(const struct decoding *decoding)
{
    struct flarm *flarm = &decoding->instrument->flarm;
    struct field key = decoding_field(decoding, 2), value = decoding_field(decoding, 3);

    if (!is_answer(decoding) || field_is(key, "ERROR"))
        return is_answer(decoding);
    decoding_setting(decoding, true, "", key, sentence_rest(decoding->sentence, 3));
    if (field_is(key, "DEVTYPE")) {
        decoding_name(flarm->identity.model, value);
    } else if (field_is(key, "SWVER")) {
        decoding_name(flarm->identity.software, value);
    } else if (field_is(key, "SER") || (field_is(key, "DEVICEID") && !*flarm->identity.serial)) {
        decoding_name(flarm->identity.serial, value);
    } else if (field_is(key, "RADIOID")) {
        int type = whole(decoding, 3, ID_TYPE_FLARM);
        flarm->has_radio_id =
            type >= 0 && field_hex(decoding_field(decoding, 4), ID_MAX, &flarm->radio_id);
        flarm->radio_id_type = (enum id_type)MAX(type, 0);
    }
    return true;
}

/* $PFLAQ,IGC,2A8GJ7K1.IGC,55. A Classic FLARM leaves out the middle field. */
static bool decode_pflaq(const struct decoding *decoding)
{
    bool has_info = decoding->sentence->fields > 3;

    decoding_remark(decoding, REMARK_OPERATION, decoding_field(decoding, 1));
    decoding_remark(decoding, REMARK_OPERATION_INFO,
                    has_info ? decoding_field(decoding, 2) : (struct field){"", 0});
    decoding_store(decoding, QUANTITY_PROGRESS, decoding_number(decoding, has_info ? 3 : 2));
    return true;
}

/* $PFLAI,PILOTEVENT,OK or $PFLAI,IGCREADOUT,ERROR,INFLIGHT */
static bool decode_pflai(const struct decoding *decoding)
{
    if (!decoding_field(decoding, 2).len)
        return false;
    decoding_remark(decoding, REMARK_IGC_ANSWER, sentence_rest(decoding->sentence, 1));
    return true;
}

/* $PFLAJ,A,1,1 */
static const struct column pflaj[] = {
    {2, QUANTITY_FLARM_FLYING, 1}, {3, QUANTITY_FLARM_RECORDER, 1}, {0}};

/* $PFLAF,A,2. An error does not end a scenario that is running. */
static bool decode_pflaf(const struct decoding *decoding)
{
    if (is_answer(decoding) && decoding_number(decoding, 2) > 0)
        decoding_store(decoding, QUANTITY_FLARM_SIMULATION, decoding_number(decoding, 2));
    return is_answer(decoding);
}

static void name_target(struct target *target, struct field hex_text)
{
    char digits[2 * sizeof(target->call_sign)];
    uint8_t bytes[sizeof(target->call_sign)];
    size_t len;

    if (text_from_hex(bytes, sizeof(bytes), &len,
                      field_printable(hex_text, digits, sizeof(digits))))
        text_printable(target->call_sign, sizeof(target->call_sign), (const char *)bytes,
                       strnlen((const char *)bytes, len));
}

/* $PFLAM,U,2,DD8F12,ACALL,5A4D: what another aircraft says of itself. */
static bool decode_pflam(const struct decoding *decoding)
{
    if (!decoding_field_is(decoding, 1, "U"))
        return is_answer(decoding);

    int32_t id = radio_id(decoding, 3, NULL);
    struct target *target = traffic_find(&decoding->instrument->traffic, id);
    if (target && (decoding_field_is(decoding, 4, "ACALL") ||
                   (decoding_field_is(decoding, 4, "AREG") && !target->call_sign[0])))
        name_target(target, decoding_field(decoding, 5));
    mark_no_track(decoding, id);
    decoding->digest->traits |= TRAIT_FLARM;
    return true;
}

/* PFLAL, PFLAN, and what later firmware may bring. */
static bool recognise_other(const struct decoding *decoding)
{
    if (!decoding_unless_empty(decoding) || decoding_field_is(decoding, 1, "R") ||
        decoding_field_is(decoding, 1, "S"))
        return false;
    if (!is_answer(decoding))
        decoding->digest->traits |= TRAIT_FLARM;
    return true;
}

static const struct layout layouts[] = {
    {"PFLAA", STREAM, NULL, decode_pflaa},
    {"PFLAU", STREAM, pflau, decode_pflau},
    {"PFLAO", STREAM, NULL, decode_pflao},
    {"PFLAE", TRAIT_FLARM, NULL, decode_pflae},
    {"PFLAV", TRAIT_FLARM, NULL, decode_pflav},
    {"PFLAQ", TRAIT_FLARM, NULL, decode_pflaq},
    {"PFLAJ", TRAIT_FLARM, pflaj, is_answer},
    {"PFLAM", 0, NULL, decode_pflam},
    {"PFLAC", 0, NULL, decode_pflac},
    {"PFLAI", 0, NULL, decode_pflai},
    {"PFLAF", 0, NULL, decode_pflaf},
    {"PFLAR", 0, NULL, is_answer},
    {"PFLAX", 0, NULL, is_answer},
    {"PFLA?", 0, NULL, recognise_other},
    {"", 0, NULL, NULL},
};

HOT static bool decode(struct instrument *instrument, const struct sentence *sentence,
                       struct digest *digest, uint64_t now_ms)
{
    if (!decoding_run(layouts, instrument, sentence, digest, now_ms))
        return false;
    if (!instrument_has_flarm(instrument))
        instrument->flarm.status_ms = now_ms;
    return true;
}

const struct driver flarm_driver = {"flarm", "FLARM", decode, &flarm_dialect};

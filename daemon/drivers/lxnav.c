/* LXNAV varios and loggers. */
#include "drivers/decoding.h"
#include "drivers/dialects/dialect.h"

#include <math.h>
#include <string.h>

#define GRAVITY_M_S2 9.80665

/* A value that comes by name. A list of them ends with NULL. */
struct keyed {
    const char *key;
    enum quantity quantity;
    double unit;
};

/* Settings that come by position, from field `first` on. `keys` ends with NULL. */
static void store_settings(const struct decoding *decoding, size_t first, const char *const *keys)
{
    for (size_t i = 0; keys[i]; i++) {
        struct field value = decoding_field(decoding, first + i);
        if (value.len)
            decoding_setting(decoding, false, keys[i], (struct field){"", 0}, value);
    }
}

/* A setting whose key and value are the fields at `key_at` and from `value_at` on. */
static void store_keyed(const struct decoding *decoding, const char *prefix, size_t key_at,
                        size_t value_at, const struct keyed *known)
{
    struct field key = decoding_field(decoding, key_at);

    decoding_setting(decoding, false, prefix, key, sentence_rest(decoding->sentence, value_at));
    for (; known && known->key; known++) {
        if (field_is(key, known->key))
            decoding_store(decoding, known->quantity,
                           decoding_number(decoding, value_at) * known->unit);
    }
}

/* $LXWP0,Y,119.4,1717.6,0.02,0.02,0.02,0.02,0.02,0.02,239,174,10.1 */
static const struct column lxwp0[] = {{2, QUANTITY_TRUE_AIRSPEED, KM_H_M_S},
                                      {3, QUANTITY_BARO_ALTITUDE, 1},
                                      {10, QUANTITY_HEADING, 1},
                                      {11, QUANTITY_WIND_DIRECTION, 1},
                                      {12, QUANTITY_WIND_SPEED, KM_H_M_S},
                                      {0}};

HOT static bool decode_lxwp0(const struct decoding *decoding)
{
    bool logging = decoding_field_is(decoding, 1, "Y");
    double climb = NAN;

    /* Six samples of the last second, of which many units fill only the first. */
    for (size_t index = 9; index >= 4 && isnan(climb); index--)
        climb = decoding_number(decoding, index);
    decoding_store(decoding, QUANTITY_CLIMB, climb);
    decoding_store(decoding, QUANTITY_LOGGING,
                   logging || decoding_field_is(decoding, 1, "N") ? (double)logging : NAN);
    return true;
}

/* NANO,1422,2.05,d129 */
static void read_product(const struct decoding *decoding, size_t first, struct identity *identity)
{
    decoding_name(identity->model, decoding_field(decoding, first));
    decoding_name(identity->serial, decoding_field(decoding, first + 1));
    decoding_name(identity->software, decoding_field(decoding, first + 2));
    decoding_name(identity->hardware, decoding_field(decoding, first + 3));
}

static bool decode_lxwp1(const struct decoding *decoding)
{
    read_product(decoding, 1, &decoding->instrument->identity);
    store_settings(decoding, 5, (const char *const[]){"LICENSE", NULL});
    return true;
}

/* $LXWP2,1.5,1.20,10,1.59,-2.86,1.90,50 */
static const struct column lxwp2[] = {{1, QUANTITY_MACCREADY, 1},
                                      {2, QUANTITY_BALLAST, 1},
                                      {3, QUANTITY_BUGS, 1},
                                      {7, QUANTITY_VOLUME, 1},
                                      {0}};

static bool decode_lxwp2(const struct decoding *decoding)
{
    store_settings(decoding, 4, (const char *const[]){"POLAR_A", "POLAR_B", "POLAR_C", NULL});
    return true;
}

static bool decode_lxwp3(const struct decoding *decoding)
{
    static const char *const keys[] = {
        "ALT_OFFSET",    "SC_MODE",     "VARIO_FILTER", "TE_FILTER", "TE_LEVEL",
        "VARIO_AVERAGE", "VARIO_RANGE", "SC_SILENCE",   "SC_SWITCH", "SC_SPEED",
        "SMART_DIFF",    "GLIDER",      "TIME_OFFSET",  NULL};

    store_settings(decoding, 1, keys);
    return true;
}

/* Field 7, the leg time, is left out: the specification gives it in km/h. */
static const struct column lxwp4[] = {{1, QUANTITY_SPEED_COMMAND, 1},
                                      {2, QUANTITY_NETTO_CLIMB, 1},
                                      {3, QUANTITY_RELATIVE_CLIMB, 1},
                                      {4, QUANTITY_WAYPOINT_DISTANCE, 1},
                                      {5, QUANTITY_ABOVE_GLIDE_PATH, FOOT_M},
                                      {6, QUANTITY_LEG_SPEED, KM_H_M_S},
                                      {8, QUANTITY_AVERAGE_CLIMB, 1},
                                      {9, QUANTITY_FLIGHT_TIME, 1},
                                      {10, QUANTITY_BATTERY, 1},
                                      {0}};

static bool decode_lxwp5(const struct decoding *decoding)
{
    static const char *const keys[] = {"AUDIO_VOLUME",  "AUDIO_SC",
                                       "AUDIO_MODE",    "AUDIO_SINK_HZ",
                                       "AUDIO_ZERO_HZ", "AUDIO_CLIMB_HZ",
                                       "ALARM_1_HZ",    "ALARM_2_HZ",
                                       "ALARM_PAUSE_1", "ALARM_PAUSE_2",
                                       "ALARM_COUNT",   "UNITS",
                                       "LCD",           NULL};

    store_settings(decoding, 1, keys);
    return true;
}

/* $PLXVF,,1.00,0.87,-0.12,-0.25,90.2,244.3,1,L */
static const struct column plxvf[] = {{2, QUANTITY_ACCELERATION_X, GRAVITY_M_S2},
                                      {3, QUANTITY_ACCELERATION_Y, GRAVITY_M_S2},
                                      {4, QUANTITY_ACCELERATION_Z, GRAVITY_M_S2},
                                      {5, QUANTITY_CLIMB, 1},
                                      {6, QUANTITY_INDICATED_AIRSPEED, 1},
                                      {7, QUANTITY_PRESSURE_ALTITUDE, 1},
                                      {8, QUANTITY_VARIO_MODE, 1},
                                      {0}};

/* $PLXVS,23.1,0,12.3,244.3,L */
static const struct column plxvs[] = {{1, QUANTITY_TEMPERATURE, 1},
                                      {2, QUANTITY_VARIO_MODE, 1},
                                      {3, QUANTITY_BATTERY, 1},
                                      {4, QUANTITY_LOGGER_ALTITUDE, 1},
                                      {0}};

HOT static bool decode_flap(const struct decoding *decoding)
{
    struct field flap = decoding_field(decoding, decoding_field_is(decoding, 0, "PLXVF") ? 9 : 5);
    if (flap.len)
        decoding_remark(decoding, REMARK_FLAP, flap);
    return true;
}

/* $PLXV0,MC,W,1.2: a read is answered in the form of a write. */
static bool decode_plxv0(const struct decoding *decoding)
{
    static const struct keyed known[] = {{"MC", QUANTITY_MACCREADY, 1},
                                         {"BAL", QUANTITY_BALLAST, 1},
                                         {"BUGS", QUANTITY_BUGS, 1},
                                         {"VOL", QUANTITY_VOLUME, 1},
                                         {"QNH", QUANTITY_QNH, 1},
                                         {"ELEVATION", QUANTITY_ELEVATION, 1},
                                         {0}};

    if (!decoding_field_is(decoding, 2, "W"))
        return false;
    store_keyed(decoding, "", 1, 3, known);
    return true;
}

/* Takes what precedes the next `-` off the front of `rest`. */
static struct field next_part(struct field *rest)
{
    const char *dash = memchr(rest->text, '-', rest->len);
    struct field part = {rest->text, dash ? (size_t)(dash - rest->text) : rest->len};
    size_t taken = part.len + (dash != NULL);

    *rest = (struct field){rest->text + taken, rest->len - taken};
    return part;
}

/* N3,2.32,May 13 2016 08:30:24,,4.27,6.60,236.13,1,14,0,,,,,65535-0x03-1,0,0,0 */
static void read_info(const struct decoding *decoding, size_t first, struct identity *identity)
{
    struct field numbers = decoding_field(decoding, first + 14);

    decoding_name(identity->model, decoding_field(decoding, first));
    decoding_name(identity->software, decoding_field(decoding, first + 1));
    if (!identity->serial[0]) /* older units end before the serial number proper */
        decoding_name(identity->serial, decoding_field(decoding, first + 3));
    decoding_name(identity->serial, next_part(&numbers));
    next_part(&numbers); /* the hardware's options */
    decoding_name(identity->hardware, next_part(&numbers));
}

static void decode_answer(const struct decoding *decoding, struct field key)
{
    static const struct column info[] = {
        {7, QUANTITY_BATTERY, 1},         {8, QUANTITY_SECOND_BATTERY, 1},
        {9, QUANTITY_LOGGER_ALTITUDE, 1}, {10, QUANTITY_CHARGING, 1},
        {11, QUANTITY_ENGINE_NOISE, 1},   {12, QUANTITY_LOGGER_STATE, 1},
        {15, QUANTITY_BATTERY_CHARGE, 1}, {0}};
    static const struct keyed radio[] = {
        {"COMM", QUANTITY_RADIO_ACTIVE, 1000}, {"SBY", QUANTITY_RADIO_STANDBY, 1000}, {0}};
    static const struct keyed transponder[] = {{"ALT", QUANTITY_TRANSPONDER_ALTITUDE, FOOT_M}, {0}};
    struct instrument *instrument = decoding->instrument;

    if (field_is(key, "INFO")) {
        read_info(decoding, 3, &instrument->identity);
        decoding_columns(decoding, info, 0);
    } else if (field_is(key, "GPSINFO") && decoding_field_is(decoding, 3, "LXWP1")) {
        read_product(decoding, 4, &instrument->logger);
    } else if (field_is(key, "GPSINFO") && decoding_field_is(decoding, 3, "INFO")) {
        read_info(decoding, 5, &instrument->logger);
    } else if (field_is(key, "RADIO")) {
        store_keyed(decoding, "RADIO.", 3, 4, radio);
    } else if (field_is(key, "XPDR")) {
        store_keyed(decoding, "XPDR.", 3, 4, transponder);
    } else if (field_is(key, "SET") && decoding->sentence->fields > 4) {
        store_keyed(decoding, "SET.", 3, 4, NULL);
    }
}

/* The host writes R, W or S, and the unit A or C; but some answers have no letter, or the host's.
 */
static bool decode_plxvc(const struct decoding *decoding)
{
    struct field key = decoding_field(decoding, 1), letter = decoding_field(decoding, 2);

    if (field_is(letter, "R"))
        return field_is(key, "FILE_DATA") || field_is(key, "FILE_CRC32");
    if (field_is(letter, "W"))
        return field_is(key, "KEEP_ALIVE");
    if (field_is(letter, "A") || field_is(letter, "C"))
        decode_answer(decoding, key);
    return letter.len && !field_is(letter, "S");
}

static const struct layout layouts[] = {
    {"PLXVF", TRAIT_PERIODIC, plxvf, decode_flap},
    {"PLXVS", TRAIT_PERIODIC, plxvs, decode_flap},
    {"PLXV0", 0, NULL, decode_plxv0},
    {"PLXVC", 0, NULL, decode_plxvc},
    {"PLXV?", 0, NULL, NULL},
    {"LXWP0", TRAIT_PERIODIC, lxwp0, decode_lxwp0},
    {"LXWP1", TRAIT_PERIODIC, NULL, decode_lxwp1},
    {"LXWP2", TRAIT_PERIODIC, lxwp2, decode_lxwp2},
    {"LXWP3", TRAIT_PERIODIC, NULL, decode_lxwp3},
    {"LXWP4", TRAIT_PERIODIC, lxwp4, NULL},
    {"LXWP5", TRAIT_PERIODIC, NULL, decode_lxwp5},
    {"LXWP?", 0, NULL, NULL},
    {"", 0, NULL, NULL},
};

HOT static bool decode(struct instrument *instrument, const struct sentence *sentence,
                       struct digest *digest, uint64_t now_ms)
{
    return decoding_run(layouts, instrument, sentence, digest, now_ms);
}

const struct driver lxnav_driver = {"lxnav", "LXNAV", decode, &lxnav_dialect};

/* Plain NMEA 0183, from any talker. */
#include "base/text.h"
#include "drivers/decoding.h"
#include "drivers/dialects/dialect.h"

#include <math.h>
#include <string.h>

#define FIX_SET (TRAIT_PERIODIC | TRAIT_FIX)

/* $GPRMC,175956,A,4754.8316,N,01110.6332,E,031.8,278,030203 (a Flytec's ends here) ,,,A */
HOT static bool decode_rmc(const struct decoding *decoding)
{
    static const struct column motion[] = {
        {7, QUANTITY_GROUND_SPEED, KNOT_M_S}, {8, QUANTITY_TRACK, 1}, {0}};
    struct field mode = decoding_field(decoding, 12);
    /* None, estimated, manual, simulated: none of these is measured. */
    bool measured = mode.len != 1 || !strchr("NEMS", text_upper(mode.text[0]));
    bool valid = measured && decoding_field_is(decoding, 2, "A");

    decoding_time(decoding, 1);
    decoding_date(decoding, 9);
    if (decoding_field(decoding, 2).len)
        decoding_fix(decoding, valid);
    if (valid) {
        decoding_position(decoding, 3);
        decoding_columns(decoding, motion, 0);
    }
    return true;
}

/* $GPGGA,151633.00,5231.97520,N,00606.08775,E,1,06,3.95,29.2,M,46.9,M,, */
HOT static bool decode_gga(const struct decoding *decoding)
{
    static const struct column heights[] = {
        {9, QUANTITY_ALTITUDE, 1}, {11, QUANTITY_GEOID_SEPARATION, 1}, {0}};
    double quality = decoding_number(decoding, 6);
    bool valid = quality >= 1 && (quality <= 5 || quality == 9); /* 6 to 8 are not measured */

    decoding_time(decoding, 1);
    if (!isnan(quality))
        decoding_fix(decoding, valid);
    if (valid) {
        decoding_position(decoding, 2);
        decoding_columns(decoding, heights, 0);
    }
    return true;
}

static const struct column gga[] = {{7, QUANTITY_SATELLITES, 1}, {8, QUANTITY_HDOP, 1}, {0}};

/* $GNGSA,A,3,29,19,28,,,,,,,,,,23.4,12.1,20.0,1
 * There is one for each constellation, so it does not say whether the receiver has a fix. */
HOT static bool decode_gsa(const struct decoding *decoding)
{
    int64_t satellite;

    if (decoding_field(decoding, 18).len) {
        decoding_distinguish(decoding, decoding_field(decoding, 18));
    } else if (decoding_field_is(decoding, 0, "GNGSA") &&
               field_integer(decoding_field(decoding, 3), 1, 999, &satellite)) {
        /* Before NMEA 4.10, only the satellites' numbers tell the constellation. */
        const char *system = satellite <= 64 ? "1" : satellite <= 96 ? "2" : "3";
        decoding_distinguish(decoding, (struct field){system, 1});
    }
    return true;
}

static const struct column gsa[] = {{2, QUANTITY_FIX_DIMENSIONS, 1},
                                    {15, QUANTITY_PDOP, 1},
                                    {16, QUANTITY_HDOP, 1},
                                    {17, QUANTITY_VDOP, 1},
                                    {0}};

/* $GPGSV,3,1,11 and four fields a satellite; from NMEA 4.10, the signal comes last. */
HOT static bool decode_gsv(const struct decoding *decoding)
{
    size_t fields = decoding->sentence->fields;

    decoding_distinguish(decoding, decoding_field(decoding, 2));
    if (fields % 4 == 1)
        decoding_distinguish(decoding, decoding_field(decoding, fields - 1));
    return true;
}

/* $PGRMZ,4395,F,2: Garmin's sentence, which FLARMs and varios use for pressure altitude. */
HOT static bool decode_pgrmz(const struct decoding *decoding)
{
    bool of_flarm = instrument_has_flarm(decoding->instrument);
    bool of_gps =
        !of_flarm && (decoding->instrument->garmin || decoding_field_is(decoding, 3, "1"));
    double unit = decoding_field_is(decoding, 2, "F")   ? FOOT_M
                  : decoding_field_is(decoding, 2, "M") ? 1
                                                        : NAN;

    decoding_store(decoding, QUANTITY_PRESSURE_ALTITUDE,
                   of_gps ? NAN : decoding_number(decoding, 1) * unit);
    if (of_flarm)
        decoding->digest->traits |= TRAIT_FLARM;
    return true;
}

static bool notice_garmin(const struct decoding *decoding)
{
    decoding->instrument->garmin = true;
    return false;
}

static const struct layout layouts[] = {
    {"PGRMZ", TRAIT_PERIODIC, NULL, decode_pgrmz},
    {"PGRM?", 0, NULL, notice_garmin},
    {"P*", 0, NULL, decoding_never}, /* proprietary, whatever its last letters are */
    {"??RMC", FIX_SET, NULL, decode_rmc},
    {"??GGA", FIX_SET, gga, decode_gga},
    {"??GSA", FIX_SET, gsa, decode_gsa},
    {"??GSV", FIX_SET, NULL, decode_gsv},
    {"??GLL", FIX_SET, NULL, NULL},
    {"??VTG", FIX_SET, NULL, NULL},
    {"??ZDA", FIX_SET, NULL, NULL},
    {"??GNS", FIX_SET, NULL, NULL},
    {"??GST", FIX_SET, NULL, NULL},
    {"??GBS", FIX_SET, NULL, NULL},
    {"??GRS", TRAIT_FIX, NULL, NULL}, /* several a second, which nothing tells apart */
    {"??DTM", FIX_SET, NULL, NULL},
    {"", 0, NULL, NULL},
};

HOT static bool decode(struct instrument *instrument, const struct sentence *sentence,
                       struct digest *digest, uint64_t now_ms)
{
    return decoding_run(layouts, instrument, sentence, digest, now_ms);
}

const struct driver nmea_driver = {"nmea", "NMEA 0183", decode, &nmea_dialect};

/* Flytec and Bräuniger. Their short GPRMC is in nmea.c. */
#include "drivers/decoding.h"
#include "drivers/dialects/dialect.h"

#include <math.h>

/* $BRSF,063,-013,-0035,1,193,00351,535,485 */
static const struct column brsf[] = {{1, QUANTITY_AIRSPEED, KM_H_M_S},
                                     {2, QUANTITY_AVERAGE_CLIMB, 0.1},
                                     {3, QUANTITY_RELATIVE_ALTITUDE, 1},
                                     {7, QUANTITY_SPEED_TO_FLY, 0.1 * KM_H_M_S},
                                     {8, QUANTITY_BEST_GLIDE_SPEED, 0.1 * KM_H_M_S},
                                     {0}};

HOT static bool decode_brsf(const struct decoding *decoding)
{
    bool active = decoding_number(decoding, 4) == 1;

    decoding_store(decoding, QUANTITY_WAYPOINT_BEARING,
                   active ? decoding_number(decoding, 5) : NAN);
    decoding_store(decoding, QUANTITY_WAYPOINT_DISTANCE,
                   active ? decoding_number(decoding, 6) * 100 : NAN);
    return true;
}

/* $VMVABD,0000.0,M,0547.0,M,-0.0,,,MS,0.0,KH,22.4,C */
static const struct column vmvabd[] = {{3, QUANTITY_BARO_ALTITUDE, 1},
                                       {5, QUANTITY_AVERAGE_CLIMB, 1},
                                       {9, QUANTITY_AIRSPEED, KM_H_M_S},
                                       {11, QUANTITY_TEMPERATURE, 1},
                                       {0}};

HOT static bool decode_vmvabd(const struct decoding *decoding)
{
    /* Without a fix, the GPS altitude is written as zero. */
    if (instrument_has_fix(decoding->instrument))
        decoding_store(decoding, QUANTITY_ALTITUDE, decoding_number(decoding, 1));
    return true;
}

/* $FLYSEN,[241211,]201500,4700.840,N,00818.457,E,092,01100,01234,A,09,097517,01321,-001,01030,P,
 * 023,,038,088,... Firmware 3.32 put the date in front. */
HOT static bool decode_flysen(const struct decoding *decoding)
{
    static const struct column motion[] = {
        {6, QUANTITY_TRACK, 1}, {7, QUANTITY_GROUND_SPEED, 0.1}, {8, QUANTITY_ALTITUDE, 1}, {0}};
    static const struct column sensors[] = {{10, QUANTITY_SATELLITES, 1},
                                            {11, QUANTITY_PRESSURE, 1},
                                            {12, QUANTITY_PRESSURE_ALTITUDE, 1},
                                            {13, QUANTITY_CLIMB, 0.01},
                                            {14, QUANTITY_TRUE_AIRSPEED, 0.1},
                                            {16, QUANTITY_TEMPERATURE, 1},
                                            {17, QUANTITY_SECOND_TEMPERATURE, 1},
                                            {18, QUANTITY_BATTERY_CHARGE, 1},
                                            {19, QUANTITY_SECOND_BATTERY_CHARGE, 1},
                                            {0}};
    size_t shift = decoding_field_is(decoding, 10, "A") || decoding_field_is(decoding, 10, "V");
    bool valid = decoding_field_is(decoding, 9 + shift, "A");

    if (!valid && !decoding_field_is(decoding, 9 + shift, "V"))
        return true; /* neither variant, so no field's meaning is known */
    if (shift)
        decoding_date(decoding, 1);
    decoding_time(decoding, 1 + shift);
    decoding_fix(decoding, valid);
    if (valid) {
        decoding_position(decoding, 2 + shift);
        decoding_columns(decoding, motion, shift);
    }
    decoding_columns(decoding, sensors, shift);
    return true;
}

/* $PBRSNP,5030,JIMI HENDRIX     ,01001,2.00. With six fields it is a Flymaster's. */
static bool decode_pbrsnp(const struct decoding *decoding)
{
    struct instrument *instrument = decoding->instrument;

    if (!decoding_unless_empty(decoding) || decoding->sentence->fields > 6)
        return false;
    decoding_name(instrument->identity.model, decoding_field(decoding, 1));
    field_printable(decoding_field(decoding, 2), instrument->pilot, sizeof(instrument->pilot));
    decoding_name(instrument->identity.serial, decoding_field(decoding, 3));
    decoding_name(instrument->identity.software, decoding_field(decoding, 4));
    return true;
}

/* The request has an address alone. */
static bool recognise_memory(const struct decoding *decoding)
{
    return decoding_field(decoding, 2).len > 0;
}

static const struct layout layouts[] = {
    {"BRSF", TRAIT_PERIODIC, brsf, decode_brsf},
    {"VMVABD", TRAIT_PERIODIC, vmvabd, decode_vmvabd},
    {"FLYSEN", TRAIT_PERIODIC, NULL, decode_flysen},
    {"PBRSNP", 0, NULL, decode_pbrsnp},
    {"PBRMEMR", 0, NULL, recognise_memory},
    {"PBRMEMW", 0, NULL, decoding_never},
    {"PBRTR", 0, NULL, decoding_never},
    {"PBRWPR", 0, NULL, decoding_never},
    {"PBRRTR*", 0, NULL, decoding_never},
    {"PBR??X", 0, NULL, decoding_never},
    {"PBRCTRW", 0, NULL, decoding_never},
    {"PBRCTRD", 0, NULL, decoding_never},
    {"PBR*", 0, NULL, decoding_unless_empty},
    {"", 0, NULL, NULL},
};

HOT static bool decode(struct instrument *instrument, const struct sentence *sentence,
                       struct digest *digest, uint64_t now_ms)
{
    return decoding_run(layouts, instrument, sentence, digest, now_ms);
}

const struct driver flytec_driver = {"flytec", "Flytec/Bräuniger", decode, &flytec_dialect};

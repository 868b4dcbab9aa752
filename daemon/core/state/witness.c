#include "core/state/witness.h"

#define WALKING_M_S 1.5
#define RUNNING_M_S 2.5
/* 15.5 kt: a parked FLARM with poor reception shows up to 14 kt. */
#define TAKE_OFF_M_S 8.0
#define ROLLING_MS   1800

/* A parked aircraft stands in the wind, and a paraglider flies at little more than that. */
#define BREEZE_M_S  8.5
#define AIRFLOW_M_S 10.0
#define AIRFLOW_MS  900

#define STEADY_M 3

static const struct {
    uint32_t span_ms;
    float spread_m;
} limits[] = {
    [STILLNESS_BRIEF] = {10000, STEADY_M},
    [STILLNESS_LANDED] = {60000, 8},
    [STILLNESS_HANGAR] = {60000, STEADY_M},
};

static const struct climb_test pressure_climb = {.noise_m = 5, .drift_m_s = 0.1f, .jump_m = 3};
static const struct climb_test gps_climb = {.noise_m = 12, .drift_m_s = 0.3f, .jump_m = 7};

static bool is_current(const struct streak *streak, uint64_t now_ms)
{
    return streak->running && now_ms - streak->latest_ms <= READING_GAP_MS;
}

static bool has_lasted(const struct streak *streak, uint32_t span_ms, uint64_t now_ms)
{
    return is_current(streak, now_ms) && streak->latest_ms - streak->began_ms >= span_ms;
}

static void extend(struct streak *streak, bool holds, uint64_t now_ms)
{
    if (!is_current(streak, now_ms))
        streak->began_ms = now_ms;
    streak->running = holds;
    streak->latest_ms = now_ms;
}

static bool is_within(uint64_t seen_ms, uint32_t span_ms, uint64_t now_ms)
{
    return seen_ms && now_ms - seen_ms <= span_ms;
}

bool witness_has_barometer(const struct witness *witness, uint64_t now_ms)
{
    return witness->barometric && profile_is_current(&witness->profile, now_ms);
}

/* A FLARM that says "on the ground" with steady pressure outranks its own ground speed. The wider
 * spread of a landing will not do here: a paraglider can keep within it along a ridge. */
static bool is_vouched_for(const struct witness *witness, uint32_t word_span_ms,
                           uint32_t pressure_span_ms, uint64_t now_ms)
{
    return has_lasted(&witness->on_ground, word_span_ms, now_ms) &&
           witness_has_barometer(witness, now_ms) &&
           profile_spread_m(&witness->profile, pressure_span_ms) <= STEADY_M;
}

static void hear_word(struct witness *witness, const struct instrument *instrument,
                      struct evidence *evidence, uint64_t now_ms)
{
    double word;

    if (instrument_news(instrument, QUANTITY_FLARM_GPS, now_ms, &word)) {
        extend(&witness->on_ground, word == FLARM_GPS_GROUND, now_ms);
        if (word == FLARM_GPS_AIRBORNE)
            evidence->sign = SIGN_WORD;
    } else if (instrument_news(instrument, QUANTITY_FLARM_FLYING, now_ms, &word) && word != 0) {
        evidence->sign = SIGN_WORD;
    }
}

static void hear_ground_speed(struct witness *witness, const struct instrument *instrument,
                              struct evidence *evidence, uint64_t now_ms)
{
    double fix, speed;

    if (!instrument_news(instrument, QUANTITY_FIX, now_ms, &fix))
        return;
    extend(&witness->fix, fix != 0, now_ms);
    if (fix == 0) {
        witness->speed.running = witness->rolling.running = false;
        if (!witness->barometric)
            witness->profile.count = 0;
    }
    if (!instrument_news(instrument, QUANTITY_GROUND_SPEED, now_ms, &speed))
        return;

    extend(&witness->speed, true, now_ms);
    extend(&witness->rolling, speed >= RUNNING_M_S, now_ms);
    if (speed >= WALKING_M_S)
        witness->walking_ms = MAX(now_ms, 1);
    if (speed >= RUNNING_M_S)
        witness->running_ms = MAX(now_ms, 1);
    if (speed >= TAKE_OFF_M_S) {
        witness->on_ground.began_ms = witness->on_ground.latest_ms; /* past what it can vouch for */
        *evidence = (struct evidence){SIGN_GROUND_SPEED, speed};
    } else if (has_lasted(&witness->rolling, ROLLING_MS, now_ms) &&
               !is_vouched_for(witness, 0, limits[STILLNESS_BRIEF].span_ms, now_ms)) {
        *evidence = (struct evidence){SIGN_GROUND_SPEED, speed};
    }
}

/* The first of three quantities that is known, or else the last. */
static enum quantity best_of(const struct instrument *instrument, const enum quantity choice[3],
                             uint64_t now_ms)
{
    double value;
    size_t at = 0;

    while (at < 2 && !instrument_value(instrument, choice[at], now_ms, &value))
        at++;
    return choice[at];
}

static void hear_airspeed(struct witness *witness, const struct instrument *instrument,
                          struct evidence *evidence, uint64_t now_ms)
{
    static const enum quantity choice[] = {QUANTITY_INDICATED_AIRSPEED, QUANTITY_TRUE_AIRSPEED,
                                           QUANTITY_AIRSPEED};
    double speed;

    if (!instrument_news(instrument, best_of(instrument, choice, now_ms), now_ms, &speed))
        return;
    extend(&witness->airflow, speed >= AIRFLOW_M_S, now_ms);
    if (speed >= BREEZE_M_S)
        witness->breeze_ms = MAX(now_ms, 1);
    if (has_lasted(&witness->airflow, AIRFLOW_MS, now_ms))
        *evidence = (struct evidence){SIGN_AIRSPEED, speed};
}

static void hear_altitude(struct witness *witness, const struct instrument *instrument,
                          uint64_t span_ms, struct evidence *evidence, uint64_t now_ms)
{
    static const enum quantity choice[] = {QUANTITY_PRESSURE_ALTITUDE, QUANTITY_BARO_ALTITUDE,
                                           QUANTITY_ALTITUDE};
    enum quantity best = best_of(instrument, choice, now_ms);
    double altitude;

    if (!instrument_news(instrument, best, now_ms, &altitude))
        return;
    /* A slow sender's pressure may have expired just before the next one comes. */
    if (best == QUANTITY_ALTITUDE && witness_has_barometer(witness, now_ms))
        return;
    uint32_t altimeter = instrument->readings[best].source + best;
    if (altimeter != witness->altimeter) { /* no two agree to the metre */
        witness->altimeter = altimeter;
        witness->barometric = best != QUANTITY_ALTITUDE;
        witness->profile.count = 0;
    }
    if (!profile_add(&witness->profile, altitude, now_ms) || evidence->sign != SIGN_NONE)
        return;
    float climb = profile_climb_m(&witness->profile,
                                  witness->barometric ? &pressure_climb : &gps_climb, span_ms);
    if (climb != 0)
        *evidence = (struct evidence){SIGN_CLIMB, climb};
}

HOT struct evidence witness_observe(struct witness *witness, const struct record *record,
                                    uint64_t climb_span_ms, uint64_t now_ms)
{
    const struct instrument *instrument = &record->instrument;
    struct evidence evidence = {SIGN_NONE, 0};

    if (!record->settings.ignore_flight_status)
        hear_word(witness, instrument, &evidence, now_ms);
    hear_ground_speed(witness, instrument, &evidence, now_ms);
    hear_airspeed(witness, instrument, &evidence, now_ms);
    hear_altitude(witness, instrument, climb_span_ms, &evidence, now_ms);
    return evidence;
}

void witness_testify(const struct witness *witness, enum stillness stillness,
                     struct testimony *testimony, uint64_t now_ms)
{
    uint32_t span_ms = limits[stillness].span_ms;
    uint64_t fast_ms = stillness == STILLNESS_BRIEF ? witness->walking_ms : witness->running_ms;
    bool vouched = is_vouched_for(witness, span_ms, span_ms, now_ms);
    bool has_speed = is_current(&witness->speed, now_ms);

    testimony->moving |= is_within(witness->breeze_ms, span_ms, now_ms);
    testimony->moving |= is_within(fast_ms, span_ms, now_ms) && !vouched;
    testimony->has_speed |= has_speed;
    testimony->speed_steady |= vouched || has_lasted(&witness->speed, span_ms, now_ms);
    testimony->fix_without_speed |= is_current(&witness->fix, now_ms) && !has_speed;

    if (profile_is_current(&witness->profile, now_ms)) {
        struct altitude_testimony *altitude =
            witness->barometric ? &testimony->pressure : &testimony->gps;
        altitude->heard = true;
        if (profile_spread_m(&witness->profile, span_ms) <= limits[stillness].spread_m)
            altitude->steady |= profile_covers(&witness->profile, span_ms);
        else
            altitude->unsteady = true;
    }
}

uint32_t witness_span_ms(enum stillness stillness)
{
    return limits[stillness].span_ms;
}

/* The daemon without its loop: devices, outputs and clients, and the flight state that they share.
 * It takes bytes and the time, acts through `ops`, and says when it next wants to be called. */
#pragma once

#include "core/filter.h"
#include "core/letters.h"
#include "core/receive.h"
#include "core/recent.h"
#include "core/state/flight.h"
#include "core/verdict.h"

/* Its owner zeroes it and fills `settings` before hub_add_output(). */
struct output {
    struct output_settings settings;
    uint16_t bit;
    struct device *position_source;
    struct filter filter;
};

/* None of these may call back into the core. */
struct hub_ops {
    /* For the gate alone. False if the port did not take it all. */
    bool (*write)(struct device *device, const char *bytes, size_t len);
    void (*set_baud)(struct device *device, unsigned baud);
    /* Every sentence, also those for no output. A client with `raw_leases` gets none of them. */
    void (*publish)(struct device *device, const struct batch *batch);
    /* For this client alone, and never to be shed. */
    void (*send)(struct client *client, const char *bytes, size_t len);
    void (*outcome)(struct hub *hub, const struct outcome *outcome, uint64_t now_ms);
    void (*lease_ended)(struct device *device, struct client *holder, const char *reason,
                        uint64_t now_ms);
    void (*flight_changed)(struct hub *hub, uint64_t now_ms);
    /* What has to outlast a restart may be different. Answer with hub_saved(). */
    void (*changed)(struct hub *hub);
};

struct hub {
    const struct hub_ops *ops;
    size_t slots;                        /* none beyond these has ever had a device */
    struct device *devices[DEVICES_MAX]; /* by slot */
    struct output *outputs[OUTPUTS_MAX];
    size_t device_count;
    uint16_t commanding_outputs; /* that take ground commands */
    uint16_t flarm_devices;
    enum flight_state followed; /* the state that has been acted on */
    uint64_t swept_ms, turns;
    struct letters letters;
    struct flight flight;
    struct client self, departed; /* for commands that are nobody else's */
    struct refusals refusals;
    struct recent recent;
    struct batch batch;
};

/* The hub must be all zeros. */
void hub_init(struct hub *hub, const struct hub_ops *ops, bool was_airborne, bool ground_station,
              uint64_t now_ms);

/* False if there are DEVICES_MAX already. */
bool hub_add_device(struct hub *hub, struct device *device);
/* It must be closed, and no client may name it any more. */
void hub_remove_device(struct hub *hub, struct device *device);
struct device *hub_find_device(const struct hub *hub, const char *name);

/* There must be room. Its clients leave before it is removed. */
void hub_add_output(struct hub *hub, struct output *output);
void hub_remove_output(struct hub *hub, struct output *output);

void hub_join(struct hub *hub, struct client *client, uint64_t now_ms);
void hub_leave(struct hub *hub, struct client *client, uint64_t now_ms);
/* Sends a sentence, given without its line end, to one client. */
void hub_tell(struct hub *hub, struct client *client, struct field sentence);

/* Gives a program the lease of its `device`, or says why not. */
struct objection hub_lease(struct hub *hub, struct client *client, uint64_t now_ms);
/* Ends it once the program's commands are through. */
void hub_release(struct client *client, uint64_t now_ms);

/* Call after anything that may have changed `flight`. */
void hub_follow_flight(struct hub *hub, uint64_t now_ms);
/* The state file is as current as it can be. */
void hub_saved(struct hub *hub, uint64_t now_ms);

/* Call after each event, and at hub_deadline() at the latest. Returns true about once a second,
 * for the caller's own housekeeping to share the wake-up. */
bool hub_advance(struct hub *hub, uint64_t now_ms);
uint64_t hub_deadline(const struct hub *hub);

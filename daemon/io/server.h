/* The running daemon: the core, and all that connects it to the world. */
#pragma once

#include "config/config.h"
#include "core/hub.h"
#include "io/loop.h"

struct server {
    const char *config_path; /* NULL: the default */
    struct config *config;
    struct port *ports[DEVICES_MAX]; /* by the device's slot */
    struct outlet *outlets[OUTPUTS_MAX];
    size_t outlet_slots; /* none beyond these has ever had an outlet */
    size_t network_clients;
    bool clients_doomed; /* some are waiting to be closed */
    bool ports_outdated; /* they may differ from what the configuration asks for */
    struct control *control;
    struct discovery *discovery; /* NULL unless USB adapters are of interest */
    struct state_file *state_file;
    struct recorder *recorder;
    uint64_t started_ms;
    uint64_t stop_by_ms; /* 0 while it runs */
    uint64_t timer_ms;
    uv_prepare_t prepare;
    uv_timer_t timer;
    uv_signal_t signals[3];
    struct hub hub; /* last, so that its first fields share a page with those above */
};

static inline struct server *server_of(struct hub *hub)
{
    return CONTAINER_OF(hub, struct server, hub);
}

/* Takes the configuration, runs until a signal ends it, and returns the exit status. */
int server_run(struct config *config, const char *config_path);

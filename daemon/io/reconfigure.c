#include "io/reconfigure.h"

#include "io/control/control.h"
#include "io/disk/recorder.h"
#include "io/disk/state_file.h"
#include "io/log.h"
#include "io/outlets/outlet.h"
#include "io/ports/discovery.h"
#include "io/ports/port.h"
#include "io/service.h"

#include <string.h>

/* Sections are zeroed before they are filled, padding included. */
static bool same_section(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}

void reconfigure_remove_outlet(struct server *server, size_t index)
{
    struct outlet *outlet = server->outlets[index];

    /* Its clients' leaving can make the core publish, which must not find it half closed. */
    server->outlets[index] = NULL;
    if (outlet)
        outlet_free(outlet);
}

static bool keep_outlet(struct outlet *outlet, const struct config *config)
{
    for (size_t i = 0; i < config->output_count; i++) {
        if (same_section(config->outputs[i], outlet->config, sizeof(*outlet->config))) {
            outlet->config = config->outputs[i];
            return true;
        }
    }
    return false;
}

static void add_outlet(struct server *server, const struct output_config *config)
{
    size_t vacant = OUTPUTS_MAX;

    for (size_t i = OUTPUTS_MAX; i-- > 0;) {
        if (!server->outlets[i])
            vacant = i;
        else if (server->outlets[i]->config == config)
            return;
    }
    if (vacant == OUTPUTS_MAX)
        return;
    server->outlets[vacant] = outlet_new(server, config);
    server->outlet_slots = MAX(server->outlet_slots, vacant + 1);
}

static void reconfigure_outlets(struct server *server)
{
    const struct config *config = server->config;

    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        if (server->outlets[i] && !keep_outlet(server->outlets[i], config))
            reconfigure_remove_outlet(server, i);
    }
    for (size_t i = 0; i < config->output_count; i++)
        add_outlet(server, config->outputs[i]);
}

void reconfigure_remove_port(struct server *server, struct port *port)
{
    control_forget_device(server->control, &port->device);
    port_close(port);
    state_file_remember(server->state_file, &port->device);
    port_free(port);
}

static bool is_wanted(const struct server *server, const struct port *port)
{
    const struct config *config = server->config;

    if (port->discovered)
        return discovery_wants(server->discovery, port);
    for (size_t i = 0; i < config->device_count; i++) {
        if (same_section(config->devices[i], &port->config, sizeof(port->config)))
            return true;
    }
    return false;
}

/* Returns whether all that are unwanted have gone. */
static bool remove_ports(struct server *server)
{
    bool gone = true;

    for (size_t i = 0; i < DEVICES_MAX; i++) {
        struct port *port = server->ports[i];
        if (!port || (!port->retiring && is_wanted(server, port)))
            continue;
        port_retire(port, "the configuration has changed");
        if (port_is_at_rest(port))
            reconfigure_remove_port(server, port);
        else
            gone = false;
    }
    return gone;
}

static void add_port(struct server *server, const struct device_config *config, bool discovered)
{
    if (hub_find_device(&server->hub, config->settings.name))
        return;
    /* An adapter that was once plugged in keeps nobody out. */
    for (size_t i = 0; i < DEVICES_MAX && server->hub.device_count == DEVICES_MAX; i++) {
        struct port *port = server->ports[i];
        if (port->discovered && !discovery_node_for(server->discovery, port))
            reconfigure_remove_port(server, port);
    }
    struct port *port = port_new(server, config, discovered);
    if (port)
        state_file_recall(server->state_file, &port->device);
}

COLD void reconfigure_ports(struct server *server)
{
    struct device_config found;

    server->ports_outdated = !remove_ports(server);
    if (server->ports_outdated)
        return;
    for (size_t i = 0; i < server->config->device_count; i++)
        add_port(server, server->config->devices[i], false);
    for (size_t next = 0; discovery_next_spare(server->discovery, &next, &found);)
        add_port(server, &found, true);
    for (size_t i = 0; i < DEVICES_MAX; i++) {
        if (server->ports[i])
            port_tend(server->ports[i]);
    }
}

static bool needs_usb(const struct config *config)
{
    bool needed = config->discover_usb;

    for (size_t i = 0; i < config->device_count; i++)
        needed |= config->devices[i]->source == SOURCE_USB;
    return needed;
}

void reconfigure(struct server *server)
{
    const struct config *config = server->config;

    if (!needs_usb(config)) {
        discovery_close(server->discovery);
        server->discovery = NULL;
    } else if (!server->discovery) {
        server->discovery = discovery_open(server);
    }
    state_file_move(server->state_file, config->state_dir);
    recorder_configure(server->recorder, config);
    flight_set_station(&server->hub.flight, config->ground_station, loop_now());
    hub_follow_flight(&server->hub, loop_now());
    control_listen(server->control);
    reconfigure_outlets(server);
    reconfigure_ports(server);
}

bool reconfigure_from_file(struct server *server, struct config_error *error)
{
    struct config *old = server->config;

    service_reloading();
    struct config *config = config_load(server->config_path, error);
    if (config) {
        server->config = config;
        reconfigure(server);
        config_free(old);
        log_daemon(LOG_INFO, "the configuration has been reloaded");
    } else {
        log_daemon(LOG_ERR, "%s; the old configuration stays in force", error->message);
    }
    service_ready();
    return config;
}

#include "io/server.h"

#include "io/control/control.h"
#include "io/disk/recorder.h"
#include "io/disk/state_file.h"
#include "io/effects.h"
#include "io/log.h"
#include "io/outlets/outlet.h"
#include "io/ports/discovery.h"
#include "io/ports/port.h"
#include "io/reconfigure.h"
#include "io/service.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* For the instruments to get back to work, and then for the disk. */
#define STOP_PORTS_MS 3000
#define STOP_ALL_MS   8000

COLD static void tend_all(struct server *server)
{
    discovery_tend(server->discovery);
    for (size_t i = 0; i < DEVICES_MAX; i++) {
        if (server->ports[i])
            port_tend(server->ports[i]);
    }
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        if (server->outlets[i])
            outlet_tend(server->outlets[i]);
    }
    if (!server->stop_by_ms)
        control_listen(server->control);
    recorder_tend(server->recorder);
    service_tend(&server->hub);
}

/* Returns when it next has something to do. */
static uint64_t advance_all(struct server *server)
{
    uint64_t deadline_ms = NEVER;

    for (size_t i = 0; i < server->hub.slots; i++) {
        uint64_t due_ms = server->ports[i] ? port_advance(server->ports[i]) : NEVER;
        deadline_ms = MIN(deadline_ms, due_ms);
    }
    for (size_t i = 0; i < server->outlet_slots; i++) {
        uint64_t due_ms = server->outlets[i] ? outlet_advance(server->outlets[i]) : NEVER;
        deadline_ms = MIN(deadline_ms, due_ms);
    }
    return deadline_ms;
}

COLD static void go_on_stopping(struct server *server)
{
    bool ports_overdue = loop_now() >= server->stop_by_ms - STOP_ALL_MS + STOP_PORTS_MS;

    for (size_t i = 0; i < DEVICES_MAX; i++) {
        if (server->ports[i] && (ports_overdue || port_is_at_rest(server->ports[i])))
            reconfigure_remove_port(server, server->ports[i]);
    }
    if (server->hub.device_count)
        return;
    bool recorded = recorder_finish(server->recorder);
    if (state_file_finish(server->state_file) && recorded) {
        uv_stop(uv_default_loop());
    } else if (loop_now() >= server->stop_by_ms) {
        log_daemon(LOG_WARNING, "the disk does not answer; stopping all the same");
        _exit(EXIT_SUCCESS); /* exit() would wait for libuv's threads */
    }
}

static void on_timer(uv_timer_t *timer)
{
    CONTAINER_OF(timer, struct server, timer)->timer_ms = 0;
}

/* Runs each time before the loop sleeps. What may not happen inside a call from the core, such as
 * closing a client, happens here, and all deadlines share one timer. */
HOT static void on_prepare(uv_prepare_t *prepare)
{
    struct server *server = CONTAINER_OF(prepare, struct server, prepare);
    uint64_t now_ms = loop_now();

    if (hub_advance(&server->hub, now_ms))
        tend_all(server);
    if (server->stop_by_ms)
        go_on_stopping(server);
    else if (server->ports_outdated)
        reconfigure_ports(server);
    uint64_t deadline_ms = advance_all(server);
    state_file_advance(server->state_file);
    control_advance(server->control);
    outlets_reap(server);

    uint64_t hub_ms = hub_deadline(&server->hub);
    deadline_ms = MAX(MIN(deadline_ms, hub_ms), now_ms);
    if (deadline_ms != server->timer_ms) {
        server->timer_ms = deadline_ms;
        uv_timer_start(&server->timer, on_timer, deadline_ms - now_ms, 0);
    }
}

static void begin_stopping(struct server *server)
{
    log_daemon(LOG_INFO, "stopping");
    service_stopping();
    server->stop_by_ms = loop_now() + STOP_ALL_MS;
    for (size_t i = 0; i < DEVICES_MAX; i++) {
        if (server->ports[i])
            port_retire(server->ports[i], "the daemon is stopping");
    }
    control_hang_up(server->control);
    for (size_t i = 0; i < OUTPUTS_MAX; i++)
        reconfigure_remove_outlet(server, i);
}

static void on_signal(uv_signal_t *handle, int number)
{
    struct server *server = handle->data;
    struct config_error error;

    if (server->stop_by_ms)
        return;
    if (number == SIGHUP)
        reconfigure_from_file(server, &error);
    else
        begin_stopping(server);
}

static void start_handles(struct server *server)
{
    static const int numbers[ARRAY_LEN(server->signals)] = {SIGHUP, SIGINT, SIGTERM};
    uv_loop_t *loop = uv_default_loop();

    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is a full disk like any other */
    for (size_t i = 0; i < ARRAY_LEN(numbers); i++) {
        uv_signal_init(loop, &server->signals[i]);
        server->signals[i].data = server;
        uv_signal_start(&server->signals[i], on_signal, numbers[i]);
    }
    uv_timer_init(loop, &server->timer);
    uv_prepare_init(loop, &server->prepare);
    uv_prepare_start(&server->prepare, on_prepare);
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void release(struct server *server)
{
    discovery_close(server->discovery);
    control_free(server->control);
    recorder_free(server->recorder);
    state_file_free(server->state_file);
    config_free(server->config);
    uv_walk(uv_default_loop(), close_handle, NULL);
    uv_run(uv_default_loop(), UV_RUN_NOWAIT);
    if (uv_loop_close(uv_default_loop()) == UV_EBUSY)
        _exit(EXIT_SUCCESS); /* a name server keeps a thread waiting, and exit() would join it */
}

static void raise_descriptor_limit(void)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static bool start(struct server *server)
{
    server->control = control_new(server);
    server->recorder = recorder_new();
    server->state_file = state_file_new(&server->hub);
    if (!server->control || !server->recorder || !server->state_file) {
        log_daemon(LOG_ERR, "out of memory");
        return false;
    }
    if (control_listen(server->control) == EADDRINUSE && server->config->control_socket_given)
        return false;

    bool was_airborne = state_file_load(server->state_file, server->config->state_dir);
    hub_init(&server->hub, &effects, was_airborne, server->config->ground_station, loop_now());
    log_daemon(LOG_INFO, "soarmuxd %s has started; the flight state is %s", SOARMUX_VERSION,
               flight_state_name(server->hub.flight.state));
    start_handles(server);
    reconfigure(server);
    service_tend(&server->hub);
    service_ready();
    malloc_trim(0); /* of what reading the configuration has left */
    return true;
}

int server_run(struct config *config, const char *config_path)
{
    static struct server server;

    /* Each costs memory. Of three, hanging lookups or a hanging disk can hold only two. */
    setenv("UV_THREADPOOL_SIZE", "3", false);
    if (!uv_default_loop()) {
        config_free(config);
        fputs("soarmuxd: too few file descriptors to start\n", stderr);
        return EXIT_FAILURE;
    }
    server.config = config;
    server.config_path = config_path;
    server.started_ms = loop_now();
    raise_descriptor_limit();
    service_init();

    bool started = start(&server);
    if (started)
        uv_run(uv_default_loop(), UV_RUN_DEFAULT);
    release(&server);
    return started ? EXIT_SUCCESS : EXIT_FAILURE;
}

#include "io/outlets/outlet.h"

#include "gdl90/feed.h"
#include "io/outlets/consumer.h"

#include <stdlib.h>
#include <string.h>

#define REPORT_PERIOD_MS 1000

static const struct outlet_kind *const kinds[] = {
    [OUTPUT_TCP] = &tcp_outlet, [OUTPUT_TCP_CONNECT] = &connect_outlet,
    [OUTPUT_UDP] = &udp_outlet, [OUTPUT_SERIAL] = &serial_outlet,
    [OUTPUT_PTY] = &pty_outlet,
};

/* What one outlet is about to send, where that is not a device's whole batch. */
static struct batch share;

struct outlet *outlet_new(struct server *server, const struct output_config *config)
{
    bool gdl90 = config->format == FORMAT_GDL90;
    struct outlet *outlet = calloc(1, kinds[config->type]->size);
    struct feed *feed = gdl90 ? calloc(1, sizeof(*feed)) : NULL;

    if (!outlet || (gdl90 && !feed)) {
        log_about(TOPIC_OUTPUT, LOG_ERR, config->settings.name, "left out: out of memory");
        free(feed);
        free(outlet);
        return NULL;
    }
    if (feed)
        feed->sea_level = config->sea_level_altitude;
    outlet->feed = feed;
    outlet->config = config;
    outlet->kind = kinds[config->type];
    outlet->server = server;
    outlet->output.settings = config->settings;
    hub_add_output(&server->hub, &outlet->output);
    outlet_tend(outlet);
    return outlet;
}

void outlet_free(struct outlet *outlet)
{
    while (outlet->consumers)
        consumer_free(&outlet->consumers);
    if (outlet->kind->close)
        outlet->kind->close(outlet);
    hub_remove_output(&outlet->server->hub, &outlet->output);
    free(outlet->feed);
    free(outlet);
}

void outlet_tend(struct outlet *outlet)
{
    bool had_trouble = outlet->trouble.text[0];

    outlet->kind->tend(outlet);
    if (had_trouble && !outlet->trouble.text[0])
        log_about(TOPIC_OUTPUT, LOG_INFO, outlet->output.settings.name, "up");
    for (struct consumer *consumer = outlet->consumers; consumer; consumer = consumer->next)
        consumer_tend(consumer);
}

/* Asks for what delivery will touch, so that it arrives while the kernel serves the one before. */
static inline void prefetch(const struct consumer *consumer)
{
    if (!consumer)
        return;
    __builtin_prefetch(consumer);
    __builtin_prefetch(&consumer->flow);
    __builtin_prefetch(&consumer->backlog.tail);
    __builtin_prefetch(&consumer->client.raw_leases);
}

HOT static void deliver(struct outlet *outlet, const struct batch *batch,
                        const union address *origin)
{
    if (!batch->count)
        return;
    outlet->sentences += batch->count;
    for (struct consumer *consumer = outlet->consumers; consumer; consumer = consumer->next) {
        prefetch(consumer->next);
        if (consumer->subscribed && !consumer->client.raw_leases &&
            !(origin && address_equal(origin, &consumer->address)))
            consumer->transport->deliver(consumer, batch);
    }
}

static uint64_t report(struct outlet *outlet)
{
    uint64_t now_ms = loop_now();

    if (!outlet->feed || !outlet->consumers)
        return NEVER;
    if (now_ms >= outlet->report_ms) {
        bool on_time = now_ms < outlet->report_ms + REPORT_PERIOD_MS / 2;
        outlet->report_ms = (on_time ? outlet->report_ms : now_ms) + REPORT_PERIOD_MS;
        share.len = share.count = 0;
        feed_report(outlet->feed, &outlet->server->hub, &outlet->output, &share, now_ms);
        deliver(outlet, &share, NULL);
    }
    return outlet->report_ms;
}

uint64_t outlet_advance(struct outlet *outlet)
{
    uint64_t report_ms = report(outlet);
    uint64_t own_ms = outlet->kind->advance ? outlet->kind->advance(outlet) : NEVER;
    return MIN(report_ms, own_ms);
}

static void raise_alarms(struct outlet *outlet, const struct batch *batch)
{
    for (const struct item *item = batch->items; item < batch->items + batch->count; item++) {
        if (item->outputs & outlet->output.bit && item->digest.traits & TRAIT_ALARM) {
            share.len = share.count = 0;
            feed_alarms(outlet->feed, &outlet->server->hub, &outlet->output, &share, loop_now());
            deliver(outlet, &share, NULL);
            return;
        }
    }
}

static const struct batch *share_of(const struct batch *batch, uint16_t output)
{
    if (batch->all_outputs & output)
        return batch;
    share.len = share.count = 0;
    for (const struct item *item = batch->items; item < batch->items + batch->count; item++) {
        if (!(item->outputs & output))
            continue;
        share.items[share.count] = *item;
        share.items[share.count++].start = (uint16_t)share.len;
        memcpy(share.text + share.len, batch->text + item->start, item->len);
        share.len += item->len;
    }
    return &share;
}

void outlet_publish(struct outlet *outlet, const struct batch *batch, const union address *origin)
{
    if (!(batch->any_outputs & outlet->output.bit))
        return;
    if (outlet->feed)
        raise_alarms(outlet, batch);
    else
        deliver(outlet, share_of(batch, outlet->output.bit), origin);
}

void outlets_reap(struct server *server)
{
    /* One's leaving can doom another. */
    while (server->clients_doomed) {
        server->clients_doomed = false;
        for (size_t i = 0; i < OUTPUTS_MAX; i++) {
            struct consumer **link = server->outlets[i] ? &server->outlets[i]->consumers : NULL;
            while (link && *link) {
                if ((*link)->doom)
                    consumer_free(link);
                else
                    link = &(*link)->next;
            }
        }
    }
}

bool outlets_sent_from(const struct server *server, const union address *sender)
{
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        const struct consumer *consumer = server->outlets[i] ? server->outlets[i]->consumers : NULL;
        for (; consumer; consumer = consumer->next) {
            if (consumer->own_port && consumer->own_port == address_port(sender))
                return address_is_own(sender);
        }
    }
    return false;
}

#include "io/outlets/tcp_link.h"

#include "io/outlets/stream.h"

#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>

/* The apps are slow to reconnect, so a connection is kept through a long gap. */
#define PATIENCE_S 120

#define CHECK_PERIOD_MS 250
/* A link is stalled when bytes this old have not arrived, and nothing else has lately. Wi-Fi's
 * power saving and a delayed ACK together stay below it. */
#define STALLED_MS 700
/* One that moves, but too slowly, is stalled when it is this far behind. */
#define SLOW_MS 2000
#define DEAD_MS 3000

HOT static ssize_t write_socket(struct consumer *consumer, const char *bytes, size_t len)
{
    ssize_t taken = send(consumer->descriptor.fd, bytes, len, MSG_NOSIGNAL);

    if (taken > 0) {
        consumer->flow.written += (size_t)taken;
        consumer->flow.written_ms = loop_now();
    }
    return taken;
}

COLD static void judge_flow(struct consumer *consumer, uint64_t now_ms)
{
    int unacked = 0;

    ioctl(consumer->descriptor.fd, SIOCOUTQ, &unacked);
    uint64_t acked = consumer->flow.written - (unsigned)unacked;
    bool moves = acked != consumer->flow.acked;

    consumer->flow.acked = acked;
    consumer->flow.checked_ms = now_ms;
    if (acked >= consumer->flow.mark) {
        consumer->flow.mark = consumer->flow.written;
        consumer->flow.mark_ms = consumer->flow.written_ms;
    }
    bool late = now_ms - consumer->flow.mark_ms >= (moves ? SLOW_MS : STALLED_MS);
    bool stalled = unacked && (late || consumer->stalled);
    if (stalled == consumer->stalled)
        return;
    consumer->stalled = stalled;
    if (stalled)
        backlog_fall_behind(&consumer->backlog);
    stream_flush(consumer);
}

static void check_flow(struct consumer *consumer, uint64_t now_ms)
{
    if (consumer->flow.acked != consumer->flow.written &&
        now_ms - consumer->flow.checked_ms >= CHECK_PERIOD_MS)
        judge_flow(consumer, now_ms);
}

HOT static void deliver(struct consumer *consumer, const struct batch *batch)
{
    check_flow(consumer, loop_now());
    stream_deliver(consumer, batch);
}

static void send_owed(struct consumer *consumer, const char *bytes, size_t len)
{
    if (consumer->stalled)
        check_flow(consumer, loop_now());
    stream_send(consumer, bytes, len);
}

static void tend(struct consumer *consumer)
{
    if (consumer->stalled || !backlog_is_empty(&consumer->backlog))
        check_flow(consumer, loop_now());
}

const struct transport tcp_link = {
    .deliver = deliver,
    .send = send_owed,
    .ready = stream_ready,
    .tend = tend,
    .write = write_socket,
};

struct consumer *tcp_link_new(struct outlet *outlet, int fd, const union address *peer)
{
    net_tune(fd, PATIENCE_S);
    return consumer_new(outlet, &tcp_link, fd, peer);
}

bool tcp_link_seems_dead(const struct consumer *consumer)
{
    struct tcp_info info = {0};

    if (consumer->stalled || consumer->pin.awaited)
        return loop_now() - consumer->flow.written_ms >= DEAD_MS;
    /* With nothing to send, only the keep-alive probes tell. */
    getsockopt(consumer->descriptor.fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof(info)});
    return info.tcpi_probes >= 2 || info.tcpi_retransmits >= 3;
}

#include "io/outlets/udp_link.h"

#include <fcntl.h>
#include <net/if.h>

#define DATAGRAM_MAX 1024
/* The kernel doubles it. What lies there while an address is sought may be old when it leaves. */
#define SEND_BUFFER_SIZE 32768

static void send_owed(struct consumer *consumer, const char *bytes, size_t len)
{
    for (size_t at = 0; at < len; at += DATAGRAM_MAX)
        net_send_to(consumer->descriptor.fd, bytes + at, MIN(len - at, DATAGRAM_MAX),
                    &consumer->address);
}

HOT static void deliver(struct consumer *consumer, const struct batch *batch)
{
    /* Not every app looks for a second GDL90 frame in a datagram. */
    size_t most = consumer->outlet->feed ? 1 : batch->count;

    for (size_t first = 0, count; first < batch->count; first += count) {
        const struct item *items = &batch->items[first];
        size_t len = 0;
        for (count = 0;
             count < MIN(most, batch->count - first) && len + items[count].len <= DATAGRAM_MAX;
             count++)
            len += items[count].len;
        if (net_send_to(consumer->descriptor.fd, batch->text + items->start, len,
                        &consumer->address))
            consumer->sent += count;
        else
            consumer->backlog.dropped += count;
    }
}

static void on_readable(struct descriptor *descriptor, int events);

static const struct transport udp_link = {
    .deliver = deliver,
    .send = send_owed,
    .ready = on_readable,
};

struct consumer *udp_link_find(const struct outlet *outlet, const union address *address)
{
    struct consumer *consumer = outlet->consumers;

    while (consumer && (consumer->doom || !address_equal(&consumer->address, address)))
        consumer = consumer->next;
    return consumer;
}

/* One of those who hear a broadcast. It gets its answers from the socket that it has written to. */
static struct consumer *meet_sender(struct consumer *heard_by, const union address *sender)
{
    struct outlet *outlet = heard_by->outlet;

    if (!consumer_has_room(outlet, sender, false))
        return NULL;
    struct consumer *consumer =
        consumer_new(outlet, &udp_link, fcntl(heard_by->descriptor.fd, F_DUPFD_CLOEXEC, 0), sender);
    if (consumer) {
        descriptor_want(&consumer->descriptor, 0); /* libuv allows a socket one watcher */
        consumer_count(consumer);
        consumer->expires_ms = NEVER;
    }
    return consumer;
}

static void on_readable(struct descriptor *descriptor, int events)
{
    struct consumer *heard_by = CONTAINER_OF(descriptor, struct consumer, descriptor);
    struct outlet *outlet = heard_by->outlet;
    uint8_t bytes[2 * DATAGRAM_MAX];
    union address sender;
    ssize_t len = net_receive(descriptor->fd, bytes, sizeof(bytes), &sender);

    (void)events;
    if (len <= 0 || outlet->feed || !access_allows(&outlet->config->allow_from, &sender))
        return;
    struct consumer *consumer = udp_link_find(outlet, &sender);
    if (!consumer && outlet->output.settings.commands != CLEARANCE_NONE)
        consumer = meet_sender(heard_by, &sender);
    if (!consumer)
        return;
    if (consumer->expires_ms)
        consumer->expires_ms = loop_now() + UDP_MEMORY_MS;
    consumer_hear(consumer, bytes, (size_t)len);
}

static bool choose_interface(int fd, int family, const char *name)
{
    struct ip_mreqn choice = {.imr_ifindex = (int)if_nametoindex(name)};

    if (!choice.imr_ifindex)
        return false;
    if (family == AF_INET6)
        return net_set(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, choice.imr_ifindex);
    return setsockopt(fd, IPPROTO_IP, IP_MULTICAST_IF, &choice, sizeof(choice)) == 0;
}

static bool is_multicast(const union address *address)
{
    return address->any.sa_family == AF_INET6 ? IN6_IS_ADDR_MULTICAST(&address->ipv6.sin6_addr)
                                              : IN_MULTICAST(ntohl(address->ipv4.sin_addr.s_addr));
}

struct consumer *udp_link_new(struct outlet *outlet, const union address *to)
{
    const char *interface = outlet->config->interface;
    union address own = {.any.sa_family = to->any.sa_family};
    int fd = net_socket(own.any.sa_family, SOCK_DGRAM);
    if (fd < 0)
        return NULL;

    net_set(fd, SOL_SOCKET, SO_BROADCAST, true);
    net_set(fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_SIZE);
    if ((*interface && is_multicast(to) && !choose_interface(fd, own.any.sa_family, interface)) ||
        bind(fd, &own.any, address_length(&own.any)) < 0 ||
        getsockname(fd, &own.any, &(socklen_t){sizeof(own)}) < 0)
        fd = close_in_failure(fd);
    struct consumer *consumer = consumer_new(outlet, &udp_link, fd, to);
    if (consumer) {
        consumer->own_port = address_port(&own);
        consumer_subscribe(consumer);
    }
    return consumer;
}

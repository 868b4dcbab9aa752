/* One receiver on an output: a TCP peer, a UDP address, a serial line or a pty. */
#pragma once

#include "core/backlog.h"
#include "io/outlets/outlet.h"

struct consumer {
    /* What delivery touches comes first, and lies together. */
    struct consumer *next;
    const struct transport *transport;
    bool subscribed;  /* it gets the output's data, and not only its own answers */
    bool stalled;     /* its link delivers nothing, so nothing is given to the kernel */
    const char *doom; /* why it is about to be closed */
    struct descriptor descriptor;
    uint64_t sent; /* sentences */
    struct {
        uint64_t written, written_ms; /* bytes given to the kernel, and when it last took any */
        uint64_t acked, checked_ms;   /* bytes known to have arrived, and when that was asked */
        uint64_t mark, mark_ms;       /* so many were written by then */
    } flow;
    struct backlog backlog;

    struct outlet *outlet;
    bool counted; /* against max_clients */
    union address address;
    uint16_t own_port; /* of its UDP socket */
    uint64_t joined_ms;
    uint64_t expires_ms; /* 0: never */
    struct pin_entry {
        bool awaited;
        size_t len; /* of what has been right so far */
    } pin;
    struct client client;
};

/* How bytes reach a consumer. */
struct transport {
    /* What is news: it may be shed. */
    void (*deliver)(struct consumer *consumer, const struct batch *batch);
    /* What must arrive. */
    void (*send)(struct consumer *consumer, const char *bytes, size_t len);
    void (*ready)(struct descriptor *descriptor, int events);
    void (*tend)(struct consumer *consumer); /* about once a second; may be NULL */
    /* For streams: takes what it can without waiting, as write() does. */
    ssize_t (*write)(struct consumer *consumer, const char *bytes, size_t len);
};

/* Takes `fd`, as descriptor_open() does. The peer is an address, or else the output's path. */
struct consumer *consumer_new(struct outlet *outlet, const struct transport *transport, int fd,
                              const union address *address);
/* From now on it gets the output's data. */
void consumer_subscribe(struct consumer *consumer);
/* Whether one more network client may come. If need be, one that has vanished is doomed for it.
 * `scarce`: descriptors have run out. */
bool consumer_has_room(struct outlet *outlet, const union address *peer, bool scarce);
void consumer_count(struct consumer *consumer);

void consumer_hear(struct consumer *consumer, const uint8_t *bytes, size_t len);
void consumer_send(struct consumer *consumer, const char *bytes, size_t len);
void consumer_tend(struct consumer *consumer);

/* It is closed before the loop next sleeps. `reason` must outlast that. */
void consumer_doom(struct consumer *consumer, const char *reason);
/* Takes the one that `link` points to off its list. */
void consumer_free(struct consumer **link);

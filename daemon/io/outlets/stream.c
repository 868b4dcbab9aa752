#include "io/outlets/stream.h"

#include <unistd.h>

#define CHUNK_SIZE 4096
/* A flood from one client gets no more of a turn of the loop than this takes. */
#define READ_SIZE 1024

/* Returns how much was taken. The descriptor is watched only if it is what has said no. */
static inline size_t put(struct consumer *consumer, const char *bytes, size_t len)
{
    if (consumer->stalled || consumer->doom)
        return 0;
    ssize_t taken = consumer->transport->write(consumer, bytes, len);
    if (taken < 0 && !errno_is_passing())
        consumer_doom(consumer, uv_strerror(-errno));
    else if (taken < 0 || consumer->descriptor.events & UV_WRITABLE)
        descriptor_want(&consumer->descriptor, UV_READABLE | (taken < 0 ? UV_WRITABLE : 0));
    return (size_t)MAX(taken, 0);
}

void stream_flush(struct consumer *consumer)
{
    struct backlog *backlog = &consumer->backlog;
    char chunk[CHUNK_SIZE];

    backlog_review(backlog, loop_now());
    if (consumer->stalled || backlog_is_empty(backlog))
        descriptor_want(&consumer->descriptor, UV_READABLE);
    for (size_t taken = 1; taken && !consumer->stalled;) {
        size_t len = backlog_peek(backlog, chunk, sizeof(chunk));
        taken = len ? put(consumer, chunk, len) : 0;
        consumer->sent += backlog_consume(backlog, taken);
    }
}

static void owe(struct consumer *consumer, const char *bytes, size_t len)
{
    if (!backlog_owe(&consumer->backlog, bytes, len))
        consumer_doom(consumer, "it does not read its answers");
}

/* What waits for room in the kernel is written when the loop says that there is some. */
static void flush_unless_full(struct consumer *consumer)
{
    if (!consumer->stalled && !(consumer->descriptor.events & UV_WRITABLE))
        stream_flush(consumer);
}

COLD static void keep_rest(struct consumer *consumer, const struct batch *batch, size_t taken)
{
    for (const struct item *item = batch->items; item < batch->items + batch->count; item++) {
        size_t end = (size_t)item->start + item->len;
        if (item->start >= taken)
            backlog_add(&consumer->backlog, (struct field){batch->text + item->start, item->len},
                        item->digest, loop_now());
        else if (end > taken)
            owe(consumer, batch->text + taken, end - taken);
        consumer->sent += item->start < taken;
    }
    flush_unless_full(consumer);
}

HOT void stream_deliver(struct consumer *consumer, const struct batch *batch)
{
    size_t taken =
        backlog_is_empty(&consumer->backlog) ? put(consumer, batch->text, batch->len) : 0;

    if (taken == batch->len)
        consumer->sent += batch->count;
    else
        keep_rest(consumer, batch, taken);
}

void stream_send(struct consumer *consumer, const char *bytes, size_t len)
{
    size_t taken = backlog_is_empty(&consumer->backlog) ? put(consumer, bytes, len) : 0;

    if (taken < len) {
        owe(consumer, bytes + taken, len - taken);
        flush_unless_full(consumer);
    }
}

void stream_ready(struct descriptor *descriptor, int events)
{
    struct consumer *consumer = CONTAINER_OF(descriptor, struct consumer, descriptor);
    uint8_t bytes[READ_SIZE];

    if (events & UV_READABLE) {
        ssize_t len = read(descriptor->fd, bytes, sizeof(bytes));
        if (len > 0)
            consumer_hear(consumer, bytes, (size_t)len);
        else if (len == 0 || !errno_is_passing())
            consumer_doom(consumer,
                          len == 0 || errno == EIO ? "it has closed" : uv_strerror(-errno));
    }
    if (events & UV_WRITABLE)
        stream_flush(consumer);
}

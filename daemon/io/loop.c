#include "io/loop.h"

#include <stdlib.h>
#include <unistd.h>

#define EPOCH_MS 86400000

uint64_t loop_now(void)
{
    return uv_now(uv_default_loop()) + EPOCH_MS;
}

HOT static void on_poll(uv_poll_t *poll, int status, int events)
{
    struct descriptor *descriptor = poll->data;

    /* libuv stops watching at an error, but not every error is the end. */
    if (status < 0)
        uv_poll_start(poll, descriptor->events, on_poll);
    descriptor->ready(descriptor, status < 0 ? UV_READABLE | UV_WRITABLE : events);
}

bool descriptor_open(struct descriptor *descriptor, int fd, int events,
                     void (*ready)(struct descriptor *, int))
{
    if (fd < 0)
        return false;
    uv_poll_t *poll = malloc(sizeof(*poll));
    int error = poll ? -uv_poll_init(uv_default_loop(), poll, fd) : ENOMEM;
    if (error) {
        free(poll);
        close(fd);
        errno = error;
        return false;
    }
    poll->data = descriptor;
    *descriptor = (struct descriptor){.fd = fd, .poll = poll, .ready = ready};
    descriptor_want(descriptor, events);
    return true;
}

void descriptor_want(struct descriptor *descriptor, int events)
{
    if (events == descriptor->events)
        return;
    descriptor->events = events;
    uv_poll_start(descriptor->poll, events, on_poll); /* with no events, this stops it */
}

static void on_closed(uv_handle_t *poll)
{
    free(poll);
}

int descriptor_detach(struct descriptor *descriptor)
{
    int fd = descriptor->fd;

    uv_close((uv_handle_t *)descriptor->poll, on_closed);
    *descriptor = (struct descriptor){0};
    return fd;
}

void descriptor_close(struct descriptor *descriptor)
{
    if (descriptor_is_open(descriptor))
        close(descriptor_detach(descriptor));
}

int close_in_failure(int fd)
{
    int error = errno;

    close(fd);
    errno = error;
    return -1;
}

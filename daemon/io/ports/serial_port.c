/* A device with `path`, `usb_serial` or `usb_id`, or a discovered one. */
#include "io/log.h"
#include "io/ports/adapter.h"
#include "io/ports/discovery.h"
#include "io/ports/port.h"
#include "io/serial.h"

#include <string.h>
#include <unistd.h>

struct serial_port {
    struct port port;
    struct descriptor descriptor;
    struct serial serial;
    int error; /* of a call from the core, which must not find the port closed under it */
};

COLD static void fail(struct port *port, int error)
{
    enum absence why = ABSENCE_OTHER;

    if (error == ENOENT || error == ENODEV || error == ENXIO || error == EIO)
        why = ABSENCE_MISSING;
    else if (error == EBUSY)
        why = ABSENCE_BUSY;
    else if (error == EACCES || error == EPERM)
        why = ABSENCE_FORBIDDEN;
    port_lost(port, why, error == ENOTTY ? "Not a serial port" : strerror(error));
}

HOT static void on_readable(struct descriptor *descriptor, int events)
{
    struct serial_port *self = CONTAINER_OF(descriptor, struct serial_port, descriptor);
    uint8_t bytes[PORT_READ_SIZE];
    ssize_t len = read(descriptor->fd, bytes, sizeof(bytes));

    (void)events;
    if (len > 0)
        receive_bytes(&self->port.device, bytes, (size_t)len, loop_now());
    else if (len == 0 || !errno_is_passing())
        fail(&self->port, len == 0 ? ENODEV : errno);
}

static void open_port(struct serial_port *self)
{
    struct port *port = &self->port;
    const char *path = port->config.source == SOURCE_USB
                           ? discovery_node_for(port->server->discovery, port)
                           : port->config.path;
    struct adapter adapter;

    int fd = path ? serial_open(&self->serial, path) : -1;
    if (!descriptor_open(&self->descriptor, fd, UV_READABLE, on_readable)) {
        int error = path ? errno : ENODEV;
        if (fd >= 0)
            serial_release(&self->serial, -1);
        fail(port, error);
        return;
    }
    self->error = 0;
    port->node = self->serial.node;
    port_opened(port,
                self->serial.port && adapter_identify(&adapter, port->node) ? adapter.id : "");
}

static void tend(struct port *port)
{
    struct serial_port *self = (struct serial_port *)port;

    if (!descriptor_is_open(&self->descriptor))
        open_port(self);
    else if (serial_defend(&self->serial, self->descriptor.fd))
        log_about(TOPIC_DEVICE, LOG_WARNING, port->config.settings.name,
                  "another program had changed the settings of %s", port->node);
}

HOT static uint64_t advance(struct port *port)
{
    struct serial_port *self = (struct serial_port *)port;

    if (self->error && descriptor_is_open(&self->descriptor))
        fail(port, self->error);
    return NEVER;
}

static bool write_port(struct port *port, const char *bytes, size_t len)
{
    struct serial_port *self = (struct serial_port *)port;
    return write(self->descriptor.fd, bytes, len) == (ssize_t)len;
}

static void set_baud(struct port *port, unsigned baud)
{
    struct serial_port *self = (struct serial_port *)port;

    /* An adapter that lacks one of the rates of the hunt may well have the next. */
    if (!serial_set_baud(&self->serial, self->descriptor.fd, baud) &&
        (errno != EINVAL || port->config.settings.baud))
        self->error = errno;
}

static void close_port(struct port *port)
{
    struct serial_port *self = (struct serial_port *)port;

    if (descriptor_is_open(&self->descriptor))
        serial_release(&self->serial, self->descriptor.fd);
    descriptor_close(&self->descriptor);
    port->node = NULL;
}

const struct port_kind serial_port = {
    .size = sizeof(struct serial_port),
    .medium = MEDIUM_SERIAL,
    .tend = tend,
    .advance = advance,
    .write = write_port,
    .set_baud = set_baud,
    .close = close_port,
};

#include "io/control/session.h"

#include "base/text.h"
#include "report/report.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FIRST_SIZE 4096

static size_t unread_len(const struct session *session)
{
    return session->unread.end - session->unread.start;
}

static void flush(struct session *session)
{
    ssize_t sent = unread_len(session)
                       ? send(session->descriptor.fd, session->unread.bytes + session->unread.start,
                              unread_len(session), MSG_NOSIGNAL)
                       : 0;

    session->doomed |= sent < 0 && !errno_is_passing();
    session->unread.start += (size_t)MAX(sent, 0);
    if (!unread_len(session) && session->unread.size > FIRST_SIZE) {
        free(session->unread.bytes);
        memset(&session->unread, 0, sizeof(session->unread));
    }
    descriptor_want(&session->descriptor, (session->releasing ? 0 : UV_READABLE) |
                                              (unread_len(session) ? UV_WRITABLE : 0));
}

static int append(const char *bytes, size_t len, void *context)
{
    struct session *session = context;
    size_t used = unread_len(session);

    if (session->unread.end + len > session->unread.size) {
        size_t size = MAX(session->unread.size, FIRST_SIZE);
        while (size < 2 * (used + len))
            size *= 2;
        char *grown = realloc(session->unread.bytes, size);
        if (!grown)
            return -1;
        memmove(grown, grown + session->unread.start, used);
        session->unread.bytes = grown;
        session->unread.size = size;
        session->unread.start = 0;
        session->unread.end = used;
    }
    memcpy(session->unread.bytes + session->unread.end, bytes, len);
    session->unread.end += len;
    return 0;
}

void session_send(struct session *session, json_t *message)
{
    bool waiting = unread_len(session);

    if (session->doomed || !message || unread_len(session) > UNREAD_MAX ||
        json_dump_callback(message, append, session, REPORT_JSON_FLAGS) < 0 ||
        append("\n", 1, session) < 0)
        session->doomed = true;
    else if (!waiting)
        flush(session);
    json_decref(message);
}

void session_offer(struct session *session, json_t *message)
{
    /* Half of the room is kept for replies. */
    if (unread_len(session) > UNREAD_MAX / 2) {
        session->lost++;
        json_decref(message);
        return;
    }
    if (session->lost)
        session_send(session,
                     json_pack("{s:s, s:I}", "event", "lost", "count", (json_int_t)session->lost));
    session->lost = 0;
    session_send(session, message);
}

json_t *json_printable(const char *bytes, size_t len)
{
    char text[4 * SENTENCE_MAX + 1];
    return json_string(text_printable(text, sizeof(text), bytes, len));
}

void session_fail(struct session *session, bool refused, const char *format, ...)
{
    char text[SENTENCE_MAX];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    session_send(session, json_pack("{s:b, s:o, s:b}", "ok", false, "error",
                                    json_printable(text, strlen(text)), "refused", refused));
}

void session_set_releasing(struct session *session, bool releasing)
{
    session->releasing = releasing;
    flush(session);
}

static void take_line(struct session *session)
{
    json_error_t error;
    json_t *request = json_loadb(session->request_text, session->request_len, 0, &error);

    session->request_len = 0;
    if (request)
        session->request(session, request);
    else
        session_fail(session, false, "that is no JSON: %s", error.text);
    json_decref(request);
}

/* Reads no further than the end of a line: one request a turn leaves the loop to the ports. */
static void read_request(struct session *session)
{
    char *room = session->request_text + session->request_len;
    int fd = session->descriptor.fd;
    ssize_t len = recv(fd, room, sizeof(session->request_text) - session->request_len, MSG_PEEK);
    const char *line_end = len > 0 ? memchr(room, '\n', (size_t)len) : NULL;

    if (len > 0)
        len = recv(fd, room, (size_t)(line_end ? line_end + 1 - room : len), 0);
    if (len <= 0) {
        session->doomed |= len == 0 || !errno_is_passing();
        return;
    }
    session->request_len += (size_t)len;
    if (line_end) {
        take_line(session);
    } else if (session->request_len > REQUEST_MAX) {
        session_fail(session, false, "a request has at most %d bytes", REQUEST_MAX);
        session->doomed = true;
    }
}

static void on_ready(struct descriptor *descriptor, int events)
{
    struct session *session = CONTAINER_OF(descriptor, struct session, descriptor);

    if (events & UV_WRITABLE)
        flush(session);
    if (events & UV_READABLE && !session->releasing && !session->doomed)
        read_request(session);
}

struct session *session_new(struct server *server, int fd,
                            void (*request)(struct session *, const json_t *))
{
    struct session *session = calloc(1, sizeof(*session));
    struct ucred peer = {0};

    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof(peer)});
    if (!session)
        close(fd);
    if (!session || !descriptor_open(&session->descriptor, fd, UV_READABLE, on_ready)) {
        free(session);
        return NULL;
    }
    session->server = server;
    session->request = request;
    text_format(session->client.peer, PEER_SIZE, "control (pid %d)", peer.pid);
    return session;
}

COLD void session_free(struct session *session)
{
    session->doomed = true;
    if (session->client.device)
        hub_leave(&session->server->hub, &session->client, loop_now());
    descriptor_close(&session->descriptor);
    free(session->unread.bytes);
    free(session);
}

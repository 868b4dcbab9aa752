#include "io/control/control.h"

#include "base/text.h"
#include "io/control/requests.h"
#include "io/disk/files.h"
#include "io/service.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

struct control *control_new(struct server *server)
{
    struct control *control = calloc(1, sizeof(*control));

    if (control)
        control->server = server;
    return control;
}

/* It may have a descriptor of the reserve: the status is needed most when they have run out. */
static void on_accepted(struct listener *listener, int fd, const union address *peer, bool scarce)
{
    struct control *control = CONTAINER_OF(listener, struct control, listener);
    struct session *session = session_new(control->server, fd, requests_answer);

    (void)peer, (void)scarce;
    if (!session)
        return;
    if (control->session_count == SESSIONS_MAX) {
        session_fail(session, false, "the control socket serves %d connections", SESSIONS_MAX);
        session_free(session);
        return;
    }
    session->next = control->sessions;
    control->sessions = session;
    control->session_count++;
}

/* A socket that nobody listens on was left by a daemon that was killed. */
static bool clear_the_way(const struct sockaddr_un *address)
{
    struct stat status;

    if (lstat(address->sun_path, &status) < 0)
        return true;
    errno = EEXIST;
    int fd = S_ISSOCK(status.st_mode) ? net_socket(AF_UNIX, SOCK_STREAM) : -1;
    if (fd < 0)
        return false;
    if (connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0 || errno == EAGAIN)
        errno = EADDRINUSE;
    close_in_failure(fd);
    return errno == ECONNREFUSED && unlink(address->sun_path) == 0;
}

static int bind_path(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    char folder[sizeof(address.sun_path)];

    text_copy(address.sun_path, sizeof(address.sun_path), path);
    text_copy(folder, sizeof(folder), path);
    if (!make_folder(dirname(folder)) || !clear_the_way(&address))
        return -1;
    /* Nobody can connect before listen(), so there is no moment with a wider mode. */
    int fd = net_socket(AF_UNIX, SOCK_STREAM);
    if (fd >= 0 &&
        (bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0 || chmod(path, 0660) < 0))
        return close_in_failure(fd);
    return fd;
}

static void stop_listening(struct control *control)
{
    if (descriptor_is_open(&control->listener.descriptor) && control->own_file)
        unlink(control->path);
    descriptor_close(&control->listener.descriptor);
}

int control_listen(struct control *control)
{
    const char *path = control->server->config->control_socket;

    if (strcmp(path, control->path) != 0)
        stop_listening(control);
    listener_resume(&control->listener);
    if (descriptor_is_open(&control->listener.descriptor))
        return 0;

    int inherited = service_unix_socket(path);
    text_copy(control->path, sizeof(control->path), path);
    control->own_file = inherited < 0;
    if (listener_open(&control->listener, control->own_file ? bind_path(path) : inherited,
                      on_accepted)) {
        trouble_clear(&control->trouble);
        return 0;
    }
    int error = errno;
    trouble_set(&control->trouble, TOPIC_DAEMON, NULL, "cannot make the control socket %s: %s",
                path, error == EADDRINUSE ? "another soarmuxd is running there" : strerror(error));
    return error;
}

HOT static void reap(struct control *control)
{
    for (struct session **link = &control->sessions, *session; (session = *link);) {
        if (!session->doomed) {
            link = &session->next;
            continue;
        }
        *link = session->next;
        control->session_count--;
        session_free(session);
        link = &control->sessions; /* its leaving may have doomed another */
    }
}

void control_advance(struct control *control)
{
    for (struct session *session = control->sessions; session; session = session->next)
        requests_advance(session);
    reap(control);
}

void control_forget_device(struct control *control, const struct device *device)
{
    for (struct session *session = control->sessions; session; session = session->next)
        session->doomed |= session->client.device == device;
    reap(control);
}

void control_hang_up(struct control *control)
{
    stop_listening(control);
    for (struct session *session = control->sessions; session; session = session->next)
        session->doomed = true;
    reap(control);
}

void control_free(struct control *control)
{
    if (control)
        control_hang_up(control);
    free(control);
}

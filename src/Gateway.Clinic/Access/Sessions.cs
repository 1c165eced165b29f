using Gateway.Clinic.Store;
using Gateway.Web;

namespace Gateway.Clinic.Access;

/// <param name="User">With the password's hash at sign-in, so that a new password ends the session.</param>
/// <param name="CsrfToken">What the page must send with every change.</param>
/// <param name="StartedAt">A timestamp of the steady clock.</param>
/// <param name="UsedAt">The same, of the last thing that the person did.</param>
internal sealed record Session(User User, string CsrfToken, long StartedAt, long UsedAt);

/// <summary>
/// Who is signed in. Sessions live in memory alone, so a copy of the store holds none, and a restart ends them.
/// </summary>
internal sealed class Sessions(TimeProvider time)
{
    private static readonly TimeSpan LongestIdle = TimeSpan.FromMinutes(30), Longest = TimeSpan.FromHours(12);

    private readonly Dictionary<string, Session> _sessions = [];

    /// <summary>Returns the secret for the cookie.</summary>
    public string Start(User user)
    {
        var (secret, now) = (HttpContextExtensions.NewSecret(), time.GetTimestamp());
        lock (_sessions)
        {
            foreach (var (old, session) in _sessions)
                if (HasEnded(session)) _sessions.Remove(old);
            _sessions[secret] = new(user, HttpContextExtensions.NewSecret(), now, now);
        }

        return secret;
    }

    /// <summary>
    /// A page that refreshes itself passes false for <paramref name="isUse"/>, so that an unattended one signs out.
    /// </summary>
    public Session? Find(string? secret, bool isUse)
    {
        lock (_sessions)
        {
            if (secret is null || !_sessions.TryGetValue(secret, out var session) || HasEnded(session)) return null;
            return isUse ? _sessions[secret] = session with { UsedAt = time.GetTimestamp() } : session;
        }
    }

    public void End(string? secret)
    {
        lock (_sessions) _sessions.Remove(secret ?? "");
    }

    private bool HasEnded(Session session) =>
        time.GetElapsedTime(session.UsedAt) > LongestIdle || time.GetElapsedTime(session.StartedAt) > Longest;
}

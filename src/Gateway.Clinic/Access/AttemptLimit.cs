namespace Gateway.Clinic.Access;

/// <summary>Allows so many attempts under one key, and then none until <see cref="Window"/> has passed since the last.</summary>
internal sealed class AttemptLimit(int mostAttempts, TimeProvider time)
{
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(15);

    private readonly Dictionary<string, (int Count, long LastAt)> _attempts = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Counts an attempt before it is judged, so that many at once gain nothing. Returns how many are left after it, which is
    /// negative when this one may not be made.
    /// </summary>
    public int Take(string key)
    {
        lock (_attempts)
        {
            foreach (var (old, attempts) in _attempts)
                if (time.GetElapsedTime(attempts.LastAt) >= Window) _attempts.Remove(old);

            var count = _attempts.GetValueOrDefault(key).Count + 1;
            if (count <= mostAttempts) _attempts[key] = (count, time.GetTimestamp());
            return mostAttempts - count;
        }
    }

    /// <summary>Takes back one attempt, which turned out to be right.</summary>
    public void GiveBack(string key)
    {
        lock (_attempts)
        {
            if (_attempts.TryGetValue(key, out var attempts))
                _attempts[key] = attempts with { Count = Math.Max(0, attempts.Count - 1) };
        }
    }

    public void Forget(string key)
    {
        lock (_attempts) _attempts.Remove(key);
    }
}

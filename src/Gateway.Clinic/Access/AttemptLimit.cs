namespace Gateway.Clinic.Access;

/// <summary>
/// Allows so many attempts under one key in any <see cref="Window"/>. Each ages by itself. The framework's limiters cannot give
/// an attempt back.
/// </summary>
internal sealed class AttemptLimit(int mostAttempts, TimeProvider time)
{
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(15);

    /// <summary>The timestamps under each key, oldest first.</summary>
    private readonly Dictionary<string, List<long>> _attempts = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Counts an attempt before it is judged, so that many at once gain nothing. Returns how many are left after it, which is
    /// negative when this one may not be made.
    /// </summary>
    public int Take(string key)
    {
        lock (_attempts)
        {
            foreach (var (other, times) in _attempts)
            {
                times.RemoveAll(madeAt => time.GetElapsedTime(madeAt) >= Window);
                if (times.Count == 0) _attempts.Remove(other);
            }

            if (!_attempts.TryGetValue(key, out var attempts)) _attempts[key] = attempts = [];
            if (attempts.Count == mostAttempts) return -1;
            attempts.Add(time.GetTimestamp());
            return mostAttempts - attempts.Count;
        }
    }

    /// <summary>Takes back the latest attempt, which was no failure.</summary>
    public void GiveBack(string key)
    {
        lock (_attempts)
        {
            if (_attempts.GetValueOrDefault(key) is [_, ..] attempts) attempts.RemoveAt(attempts.Count - 1);
        }
    }

    public void Forget(string key)
    {
        lock (_attempts) _attempts.Remove(key);
    }
}

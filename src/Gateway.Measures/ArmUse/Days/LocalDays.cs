namespace Gateway.Measures.ArmUse.Days;

/// <summary>The patient's calendar.</summary>
internal static class LocalDays
{
    public static DateTime ClockAt(this TimeZoneInfo zone, DateTime utc) => TimeZoneInfo.ConvertTimeFromUtc(utc, zone);

    public static DateOnly DateAt(this TimeZoneInfo zone, DateTime utc) => DateOnly.FromDateTime(zone.ClockAt(utc));

    public static DateOnly DateAt(this TimeZoneInfo zone, long unixS) => zone.DateAt(DateTime.UnixEpoch.AddSeconds(unixS));

    public static long UnixS(this DateTime utc) => (utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond;

    /// <summary>Found by search, since in some zones the clocks change at midnight, which then comes twice or never.</summary>
    public static DateTime StartUtc(this TimeZoneInfo zone, DateOnly date)
    {
        var utc = date.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc).AddHours(-15);
        while (zone.DateAt(utc) < date) utc = utc.AddMinutes(15);
        return utc;
    }
}

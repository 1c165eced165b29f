using Gateway.Sensors.Clocks;
using Gateway.Sensors.Supervision;
using static Gateway.Sensors.Polar.Protobuf;

namespace Gateway.Sensors.Polar;

/// <summary>The date and time that a Polar keeps, and the first use that a 360 demands before it measures.</summary>
internal sealed class PolarCalendar(PolarFiles files, SteadyClock clock)
{
    public const string UserPath = "/U/0/USERID.BPB", BodyPath = "/U/0/S/PHYSDATA.BPB";

    /// <summary>Fields 1 and 2 of every message that holds a moment.</summary>
    public static byte[] Encode(DateTimeOffset time) =>
    [
        .. Bytes(1, Date(time)),
        .. Bytes(
            2, [.. Number(1, time.Hour), .. Number(2, time.Minute), .. Number(3, time.Second), .. Number(4, time.Millisecond)]),
    ];

    /// <summary>Seconds since 1970; null if it is no date.</summary>
    public static double? Decode(Protobuf moment)
    {
        var (date, time) = (new Protobuf(moment.BytesAt(1)), new Protobuf(moment.BytesAt(2)));
        if (date.NumberAt(1) is < 1 or > 9999 || date.NumberAt(2) is < 1 or > 12) return null;
        var month = new DateTimeOffset((int)date.NumberAt(1), (int)date.NumberAt(2), 1, 0, 0, 0, TimeSpan.Zero);
        return month.ToUnixTimeSeconds() + 86400.0 * (date.NumberAt(3) - 1)
            + 3600.0 * time.NumberAt(1) + 60.0 * time.NumberAt(2) + time.NumberAt(3) + time.NumberAt(4) / 1000.0;
    }

    public async Task<ClockReading> ReadAsync(CancellationToken cancel)
    {
        var (answer, steadyS) =
            await ClockReading.QuickestAsync(clock, () => files.QueryAsync(PolarFiles.GetLocalTime, [], cancel));
        return new(Decode(answer) ?? throw SensorFault.Unusable("It does not tell its time. Update its firmware."), steadyS);
    }

    /// <summary>Frames are stamped in local time, so that is made UTC too. Only some products take the first query.</summary>
    public async Task SetAsync(DateTimeOffset utc, CancellationToken cancel)
    {
        await files.TryQueryAsync(PolarFiles.SetUtc, [.. Encode(utc), .. Number(3, 1)], cancel);
        await files.QueryAsync(PolarFiles.SetLocalTime, [.. Encode(utc), .. Number(3, 0)], cancel);
    }

    /// <summary>The body's figures serve only Polar's own measures, so they are the same for everyone.</summary>
    public async Task EnsureFirstUseAsync(CancellationToken cancel)
    {
        if (await files.ReadAsync(UserPath, null, cancel) is { } user && new Protobuf(user.Span).Has(1)) return;
        var now = clock.Time.GetUtcNow();
        byte[] stamp = [.. Encode(now), .. Number(3, 1)];
        byte[] Figure(int field, byte[] value) => Bytes(field, [.. value, .. Bytes(2, stamp)]);
        byte[] body =
        [
            .. Figure(1, Bytes(1, Date(new DateTimeOffset(1960, 1, 1, 0, 0, 0, TimeSpan.Zero)))), // birth
            .. Figure(2, Number(1, 1)), // sex
            .. Figure(3, Float(1, 70)), // kg
            .. Figure(4, Float(1, 170)), // cm
            .. Figure(5, Number(1, 160)), // highest pulse
            .. Figure(6, Number(1, 70)), // resting pulse
            .. Figure(10, Number(1, 30)), // VO2max
            .. Figure(11, Number(1, 10)), // trains occasionally
            .. Figure(12, Number(1, 1)), // mostly sits
            .. Figure(17, Number(1, 480)), // minutes of sleep
            .. Bytes(100, stamp),
        ];

        await files.BeginSyncAsync(cancel);
        await SetAsync(now, cancel);
        await files.WriteAsync(BodyPath, body, cancel);
        await files.WriteAsync(UserPath, [.. Number(1, ulong.MaxValue), .. Bytes(100, stamp)], cancel);
        await files.EndSyncAsync(cancel);
    }

    private static byte[] Date(DateTimeOffset time) =>
        [.. Number(1, time.Year), .. Number(2, time.Month), .. Number(3, time.Day)];
}

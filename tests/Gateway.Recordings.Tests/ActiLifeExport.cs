using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>Writes ActiLife's raw CSV at 30 Hz, from 10:00.</summary>
internal static class ActiLifeExport
{
    public static string Head(string format = "M/d/yyyy", string date = "3/4/2025", bool hasTimes = false) => $"""
        ---- Data File Created By ActiGraph GT3X+ ActiLife v6.13.4 date format {format} at 30 Hz  Filter Normal ----
        Serial Number: NEO1
        Start Time 10:00:00
        Start Date {date}
        Epoch Period (hh:mm:ss) 00:00:00
        --------------------------------------------------
        {(hasTimes ? "Timestamp," : "")}Accelerometer X,Accelerometer Y,Accelerometer Z

        """;

    /// <summary>A row that is null is left out.</summary>
    public static string Rows(int seconds, Func<double, Vec3?> accelerationG, string? date = null) => string.Concat(
        from timeS in Enumerable.Range(0, 30 * seconds).Select(i => i / 30.0)
        let g = accelerationG(timeS)
        where g is not null
        select (date is null ? "" : $"{date} {new TimeOnly(10, 0).Add(TimeSpan.FromSeconds(timeS)):HH:mm:ss.fff},")
            + $"{g.Value.X:0.###},{g.Value.Y:0.###},{g.Value.Z:0.###}\n");
}

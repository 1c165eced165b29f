using System.IO.Compression;
using System.Text;
using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>All that reading one recording gives.</summary>
internal sealed record Opened(List<ImuSample> Samples, string Notes, FileClock Clock, double RateHz, string? Serial)
{
    public const double G = 9.80665;

    public static Opened From(string text, string name = "wrist.csv") => From(Encoding.UTF8.GetBytes(text), name);

    public static Opened From(byte[] bytes, string name = "wrist")
    {
        using var folder = new TempDirectory();
        File.WriteAllBytes(folder.PathOf(name), bytes);
        using var file = new RecordingFile(folder.PathOf(name));
        return new([.. file.Read()], string.Join('\n', file.Notes), file.Clock, file.RateHz, file.Serial);
    }

    public static string Refusal(byte[] bytes, string name = "wrist") =>
        Assert.Throws<BadInputException>(() => From(bytes, name)).Message;

    public static string Refusal(string text) => Refusal(Encoding.UTF8.GetBytes(text));

    public static byte[] Gzip(byte[] plain)
    {
        var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal)) gzip.Write(plain);
        return bytes.ToArray();
    }

    /// <summary>An arm that swings, in g, from which a sample's true time can be checked.</summary>
    public static Vec3 Swing(double timeS) => new(0.5 * Math.Sin(5 * timeS), -0.3, 0.9 + 0.2 * Math.Cos(3 * timeS));

    /// <summary>The furthest that a sample is, in g, from <see cref="Swing"/> at the time that it was given.</summary>
    public double WorstErrorG(DateTime start) => Samples.Max(sample =>
        (sample.AccelerationMps2 / G - Swing(Clock.StartS - (start - DateTime.UnixEpoch).TotalSeconds + sample.TimeS)).Length);
}

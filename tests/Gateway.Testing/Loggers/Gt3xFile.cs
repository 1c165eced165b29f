using System.IO.Compression;
using System.Text;
using Gateway.Motion;

namespace Gateway.Testing.Loggers;

/// <summary>Writes an ActiGraph file at 30 Hz from its maker's description. It shares no code with the reader.</summary>
/// <param name="start">On the logger's clock.</param>
internal sealed class Gt3xFile(DateTime start)
{
    public const int RateHz = 30;

    public List<byte> Log { get; } = [];

    public Dictionary<string, string> Info { get; } = new()
    {
        ["Serial Number"] = "TAS1E00000042",
        ["Firmware"] = "1.7.2",
        ["Sample Rate"] = "30",
        ["Start Date"] = $"{start.Ticks}",
        ["TimeZone"] = "01:00:00",
        ["Acceleration Scale"] = "256,0",
        ["Subject Name"] = "Greta Privat",
        ["DateOfBirth"] = "1951-07-23",
    };

    public static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in entries)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2026, 1, 1);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public Gt3xFile Record(byte type, int second, params byte[] payload)
    {
        var unix = (uint)((start - DateTime.UnixEpoch).TotalSeconds + second);
        byte[] record =
            [0x1E, type, .. BitConverter.GetBytes(unix), .. BitConverter.GetBytes((ushort)payload.Length), .. payload];
        Log.AddRange([.. record, record.Aggregate((byte)0xFF, (sum, value) => (byte)(sum ^ value))]);
        return this;
    }

    public Gt3xFile Samples(int fromS, int toS, Func<double, Vec3> accelerationG)
    {
        for (var second = fromS; second < toS; second++)
        {
            var values = Enumerable.Range(second * RateHz, RateHz).Select(i => accelerationG(i / (double)RateHz) * 256);
            Record(0x1A, second, [.. values.SelectMany(counts => new[] { counts.X, counts.Y, counts.Z })
                .SelectMany(count => BitConverter.GetBytes((short)Math.Round(count)))]);
        }

        return this;
    }

    public Gt3xFile Sleep(int fromS, int toS) => Record(3, fromS, 8).Record(3, toS, 9);

    public byte[] Bytes(string logName = "log.bin", params (string Name, byte[] Bytes)[] others) => Zip(
    [
        (logName, [.. Log]),
        ("info.txt", Encoding.UTF8.GetBytes(string.Concat(Info.Select(line => $"{line.Key}: {line.Value}\r\n")))),
        .. others,
    ]);
}

using System.Globalization;
using System.Text;
using Gateway.Sensors.Polar;
using static Gateway.Sensors.Polar.Protobuf;

namespace Gateway.Simulation.Devices;

/// <summary>The file service of a simulated Polar, and the recordings in it. A folder stays until it is removed.</summary>
/// <param name="send">Sends a packet.</param>
/// <param name="calendarS">Reads the sensor's calendar, in seconds since 1970.</param>
/// <param name="setCalendar">Sets it.</param>
internal sealed class SimulatedPolarFiles(Action<byte[]> send, Func<double> calendarS, Action<double> setCalendar)
{
    private const int PacketBytes = 244, NoSuchFile = 103, Forbidden = 106, NotImplemented = 201;

    private readonly PolarPackets _requests = new();
    private List<byte> _part = [];
    private byte[] _header = [];
    private string _folder = "";
    private int _parts;
    private long _usedBytes;

    /// <summary>Files, and folders, whose paths end in a slash.</summary>
    public SortedDictionary<string, List<byte>> Contents { get; } = new(StringComparer.Ordinal) { ["/U/0/"] = [] };

    public long CapacityBytes { get; set; } = 14 << 20;

    public int PartBytes { get; set; } = 256 << 10;

    public long FreeBytes => Math.Max(0, CapacityBytes - _usedBytes);

    private DateTimeOffset Now => DateTimeOffset.UnixEpoch.AddSeconds(calendarS());

    public void Receive(ReadOnlySpan<byte> packet)
    {
        if (packet is [0, 0, 0] || _requests.Join(packet) is not { Result: 0 } message) return;
        var request = message.Data.Span;
        var (result, data) = request[1] >= 0x80
            ? Query(request[0], new(request[2..]))
            : Obey(new(request.Slice(2, request[0])), request[(2 + request[0])..]);
        if (data.Length == 0) send([0, (byte)result, (byte)(result >> 8)]);
        foreach (var answer in PolarPackets.Cut(data, PacketBytes)) send(answer);
    }

    public void BeginRecording(byte[] settings)
    {
        // What a real one does when the name is taken, as after two resets, is not known. This one takes the next second.
        var began = Now;
        while (Contents.ContainsKey(_folder = began.ToString("'/U/0/'yyyyMMdd'/R/'HHmmss'/'", CultureInfo.InvariantCulture)))
            began = began.AddSeconds(1);
        foreach (var folder in new[] { _folder[..^9], _folder[..^7], _folder }) Contents.TryAdd(folder, []);
        var date = Encoding.ASCII.GetBytes(began.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture));
        _header = [0, 0x2B, 0x4C, 0x7C, 0x3D, 1, .. new byte[11], .. date, 0, (byte)settings.Length, .. settings, 0];
        _parts = 0;
        BeginPart();
    }

    public void Record(byte[] frame)
    {
        if (_part.Count >= PartBytes) BeginPart();
        _part.AddRange([(byte)frame.Length, (byte)(frame.Length >> 8), .. frame]);
        _usedBytes += 2 + frame.Length;
    }

    private void BeginPart()
    {
        Contents[$"{_folder}ACC{_parts++}.REC"] = _part = [.. _header];
        _usedBytes += _header.Length;
    }

    private (int, byte[]) Query(byte id, Protobuf parameters)
    {
        if (id == 3) setCalendar(PolarCalendar.Decode(parameters)!.Value);
        return id switch
        {
            1 or 3 or 13 => (0, []),
            4 => (0, [.. PolarCalendar.Encode(Now), .. Number(3, 0)]),
            5 => (0, [.. Number(1, 512), .. Number(2, (int)(CapacityBytes / 512)), .. Number(3, (int)(FreeBytes / 512))]),
            _ => (NotImplemented, []),
        };
    }

    private (int, byte[]) Obey(Protobuf request, ReadOnlySpan<byte> data)
    {
        var path = Encoding.UTF8.GetString(request.BytesAt(2));
        if (request.NumberAt(1) == 1) Contents[path] = [.. data];
        if (!Contents.TryGetValue(path, out var contents)) return (NoSuchFile, []);
        if (request.NumberAt(1) == 0) return (0, path.EndsWith('/') ? List(path) : [.. contents]);
        if (request.NumberAt(1) != 3) return (0, []);
        if (path.EndsWith('/') && List(path).Length > 0) return (Forbidden, []);
        Contents.Remove(path);
        _usedBytes -= contents.Count;
        return (0, []);
    }

    private byte[] List(string folder) =>
    [
        .. from entry in Contents
           where entry.Key.Length > folder.Length && entry.Key.StartsWith(folder, StringComparison.Ordinal)
           let name = entry.Key[folder.Length..]
           where !name.TrimEnd('/').Contains('/')
           from value in Bytes(1, [.. Bytes(1, Encoding.UTF8.GetBytes(name)), .. Number(2, entry.Value.Count)])
           select value,
    ];
}

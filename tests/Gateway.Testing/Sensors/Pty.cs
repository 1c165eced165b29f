using System.Runtime.InteropServices;
using System.Text;
using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>A pseudo-terminal behind a fixed path, as a USB serial adapter is. Disposal unplugs it.</summary>
internal sealed class Pty : IDisposable
{
    private const int ReadWriteQuietly = 2 | 0x100 | 0x800 | 0x80000, SpeedMask = 0x100F, SpeedOffset = 8;

    private readonly int _master, _slave;
    private readonly Thread _reader;
    private readonly Lock _gate = new();
    private volatile bool _isUnplugged;

    public Pty(string path)
    {
        var name = new byte[64];
        _master = OpenMaster(ReadWriteQuietly);
        if (_master < 0 || Unlock(_master) != 0 || NameOf(_master, name, name.Length) != 0) throw new IOException("No pty.");

        // With no slave open the master reads only errors, and a terminal that is not raw would echo.
        _slave = Open(name, ReadWriteQuietly);
        var settings = Settings();
        MakeRaw(settings);
        _ = SetSettings(_slave, 0, settings);
        File.CreateSymbolicLink(Path = path, Encoding.ASCII.GetString(name).TrimEnd('\0'));
        _reader = new Thread(Read) { IsBackground = true };
        _reader.Start();
    }

    public string Path { get; }

    /// <summary>Takes what the other end writes.</summary>
    public Action<byte[]> Received { get; set; } = _ => { };

    /// <summary>What the other end has set; 0 for a rate that no test uses.</summary>
    public int BaudRate =>
        (BitConverter.ToInt32(Settings(), SpeedOffset) & SpeedMask) switch
        {
            13 => 9600,
            0x1002 => 115200,
            0x100B => 2_000_000,
            _ => 0,
        };

    /// <summary>Wires a device to it. While the ends disagree on the baud rate, each gets only garbage.</summary>
    public Pty Attach(SimulatedDevice device, int? baudRate = null)
    {
        bool Agrees() => baudRate is null || baudRate == BaudRate;
        lock (device) device.Send = (_, bytes) => Write(Agrees() ? bytes : [0x00, 0xF8, 0x80]);
        Received = bytes =>
        {
            lock (device) device.Receive("", Agrees() ? bytes : []);
        };
        return this;
    }

    /// <summary>Returns how many bytes fitted in the kernel's buffer.</summary>
    public int Write(ReadOnlySpan<byte> bytes)
    {
        lock (_gate) return _isUnplugged ? 0 : Math.Max(0, (int)Write(_master, bytes.ToArray(), bytes.Length));
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (_isUnplugged) return;
            _isUnplugged = true;
        }

        // The link goes first: the kernel gives this pty's number to the next one made.
        File.Delete(Path);
        _reader.Join();
        _ = Close(_slave) + Close(_master);
    }

    private byte[] Settings()
    {
        var settings = new byte[256];
        _ = GetSettings(_slave, settings);
        return settings;
    }

    private void Read()
    {
        const int Readable = 1, WaitMs = 100;
        var buffer = new byte[4096];
        while (!_isUnplugged)
        {
            if (Poll([_master, Readable], 1, WaitMs) > 0 && (int)Read(_master, buffer, buffer.Length) is > 0 and var count)
                Received(buffer[..count]);
        }
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenMaster(int flags);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int master);

    [DllImport("libc", EntryPoint = "ptsname_r")]
    private static extern int NameOf(int master, byte[] name, nint length);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "tcgetattr")]
    private static extern int GetSettings(int descriptor, byte[] settings);

    [DllImport("libc", EntryPoint = "cfmakeraw")]
    private static extern void MakeRaw(byte[] settings);

    [DllImport("libc", EntryPoint = "tcsetattr")]
    private static extern int SetSettings(int descriptor, int when, byte[] settings);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(int[] request, nuint count, int timeoutMs);

    [DllImport("libc", EntryPoint = "read")]
    private static extern nint Read(int descriptor, byte[] buffer, nint count);

    [DllImport("libc", EntryPoint = "write")]
    private static extern nint Write(int descriptor, byte[] buffer, nint count);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}

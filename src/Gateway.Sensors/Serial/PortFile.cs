using System.Runtime.InteropServices;
using System.Text;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>
/// A port opened for reading through the C library. System.IO.Ports waits for bytes by polling every millisecond, which costs
/// about 2 % of a core a port; this sleeps in the kernel. The numbers are Linux's, the same on x64 and arm64.
/// </summary>
internal sealed class PortFile : IDisposable
{
    private const int ReadOnly = 0, NotControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int ExclusiveLockNow = 2 | 4, MayReadAndWrite = 4 | 2;
    private const short Readable = 1;
    private const int NotPermitted = 1, NoSuchFile = 2, Interrupted = 4, TryAgain = 11, AccessDenied = 13, Busy = 16;

    private readonly int _descriptor;

    public PortFile(string path)
    {
        _descriptor = Open(CString(path), ReadOnly | NotControllingTerminal | NonBlocking | CloseOnExec);
        if (_descriptor < 0) throw Fault(path, Marshal.GetLastPInvokeError());

        // Two readers would each get half the bytes, and a terminal's own exclusive mode does not stop root.
        if (Lock(_descriptor, ExclusiveLockNow) == 0) return;
        Dispose();
        throw Fault(path, Busy);
    }

    /// <summary>Whether this user could open the port, found without opening it.</summary>
    public static LinkProblem? Check(string path) =>
        Access(CString(path), MayReadAndWrite) == 0 ? null : Explain(path, Marshal.GetLastPInvokeError());

    /// <summary>Returns the count read, 0 if nothing came in time, or null once the port is gone.</summary>
    public int? Read(Span<byte> buffer, int waitMs)
    {
        var request = new PollRequest { Descriptor = _descriptor, Wanted = Readable };
        if (Poll(ref request, 1, waitMs) <= 0) return 0;
        var count = (int)Read(_descriptor, ref MemoryMarshal.GetReference(buffer), buffer.Length);
        if (count > 0) return count;
        var isMerelyEmpty = count == 0 || Marshal.GetLastPInvokeError() is TryAgain or Interrupted;
        return request.Happened == Readable && isMerelyEmpty ? 0 : null;
    }

    public void Dispose() => _ = Close(_descriptor);

    private static SensorFault Fault(string path, int error) => new(
        error is AccessDenied or NotPermitted or Busy ? FaultKind.Unusable : FaultKind.Absent,
        Explain(path, error).ToString(),
        error is AccessDenied or NotPermitted ? new UnauthorizedAccessException() : null);

    private static LinkProblem Explain(string path, int error) => error switch
    {
        NoSuchFile => new($"There is no port {path}.", "Plug the sensor in; `rehab-gateway scan` lists the ports."),
        AccessDenied or NotPermitted => new(
            $"The user {Environment.UserName} may not open {path}.",
            $"Run `sudo usermod -aG dialout {Environment.UserName}` and start the gateway again."),
        Busy => new($"Another program has {path} open.", "Stop it; it may be a running gateway, or ModemManager."),
        _ => new($"{path} does not open: {Marshal.GetPInvokeErrorMessage(error)}.", "Check that the sensor is on and in reach."),
    };

    private static byte[] CString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "access", SetLastError = true)]
    private static extern int Access(byte[] path, int mode);

    [DllImport("libc", EntryPoint = "flock")]
    private static extern int Lock(int descriptor, int operation);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest requests, nuint count, int timeoutMs);

    [DllImport("libc", EntryPoint = "read", SetLastError = true)]
    private static extern nint Read(int descriptor, ref byte buffer, nint count);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}

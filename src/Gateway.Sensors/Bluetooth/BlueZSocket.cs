using System.Runtime.InteropServices;
using Gateway.Sensors.Decoding;
using Microsoft.Win32.SafeHandles;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// A non-blocking socket that BlueZ has handed over. A thread of its own sleeps in the kernel until there is something to read,
/// which costs far less than waking the thread pool for each notification. The numbers are Linux's, on x64 and arm64 alike.
/// </summary>
internal sealed class BlueZSocket(SafeFileHandle handle) : IAsyncDisposable
{
    private const int BufferBytes = 2048, Forever = -1, BothWays = 2, NoSignal = 0x4000, Interrupted = 4, TryAgain = 11;
    private const short Readable = 1, PeerHasClosed = 0x2000;

    private readonly int _descriptor = (int)handle.DangerousGetHandle();
    private Task _reading = Task.CompletedTask;

    /// <summary>Passes on each read until either end closes the socket. Call it once.</summary>
    public void Listen(BytesHandler received, Action closed) => _reading = Task.Factory.StartNew(
        () =>
        {
            try
            {
                Read(received);
            }
            finally
            {
                closed();
            }
        },
        default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>False once the socket is closed, or has stopped taking bytes.</summary>
    public bool TrySend(byte[] bytes) => !handle.IsClosed && Send(_descriptor, bytes, bytes.Length, NoSignal) == bytes.Length;

    public async ValueTask DisposeAsync()
    {
        if (handle.IsClosed) return;
        _ = Shutdown(_descriptor, BothWays);
        await _reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        handle.Dispose();
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest requests, nuint count, int timeoutMs);

    [DllImport("libc", EntryPoint = "recv", SetLastError = true)]
    private static extern nint Receive(int descriptor, ref byte buffer, nint count, int flags);

    [DllImport("libc", EntryPoint = "send")]
    private static extern nint Send(int descriptor, byte[] buffer, nint count, int flags);

    [DllImport("libc", EntryPoint = "shutdown")]
    private static extern int Shutdown(int descriptor, int how);

    private void Read(BytesHandler received)
    {
        var buffer = new byte[BufferBytes];
        var request = new PollRequest { Descriptor = _descriptor, Wanted = Readable | PeerHasClosed };
        while (true)
        {
            if (Poll(ref request, 1, Forever) <= 0) continue;
            var count = (int)Receive(_descriptor, ref buffer[0], buffer.Length, 0);
            var isMerelyEmpty = count == 0 || Marshal.GetLastPInvokeError() is TryAgain or Interrupted;

            // An empty notification also reads as 0, but only the end comes with a hang-up.
            if (count > 0) received(buffer.AsSpan(0, count));
            else if (request.Happened != Readable || !isMerelyEmpty) return;
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}

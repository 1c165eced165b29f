using System.Runtime.InteropServices;

namespace Gateway.Delivery.Clock;

/// <summary>What the operating system knows about its own clock.</summary>
internal static class SystemClock
{
    private const int TimeError = 5;

    /// <summary>
    /// Whether a time server has confirmed the clock: the kernel's flag, which timesyncd, chrony and ntpd all keep. Other
    /// systems than Linux are desktops with a battery-backed clock.
    /// </summary>
    public static bool IsSynchronised() => !OperatingSystem.IsLinux() || ReadClockState(new long[32]) is >= 0 and not TimeError;

    /// <summary>A zeroed <c>struct timex</c> changes nothing, and needs no privilege.</summary>
    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int ReadClockState([In, Out] long[] timex);
}

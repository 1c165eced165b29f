using System.Runtime.InteropServices;
using System.Text;

namespace Gateway.Delivery.Storage;

/// <summary>
/// Lets a command under sudo use the data directory as the user who owns it. Files that root made there, the gateway could
/// neither read nor delete. It holds for the calling thread, until it is disposed.
/// </summary>
internal readonly struct DirectoryOwner : IDisposable
{
    // struct statx is the same on every architecture, which struct stat is not.
    private const int CurrentFolder = -100, WantsOwner = 0x18, UserWord = 5, GroupWord = 6;

    private readonly (uint User, uint Group)? _before;

    private DirectoryOwner(uint user, uint group) => _before = (SetFileUser(user), SetFileGroup(group));

    public static DirectoryOwner Become(DataDirectory directory)
    {
        if (!OperatingSystem.IsLinux() || !Environment.IsPrivilegedProcess) return default;
        var status = new uint[64];
        return ReadStatus(CurrentFolder, Encoding.UTF8.GetBytes(directory.Root + '\0'), 0, WantsOwner, status) == 0
            ? new(status[UserWord], status[GroupWord])
            : default;
    }

    public void Dispose()
    {
        if (_before is var (user, group)) _ = (SetFileUser(user), SetFileGroup(group));
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int ReadStatus(int folder, byte[] path, int flags, uint mask, [Out] uint[] status);

    [DllImport("libc", EntryPoint = "setfsuid")]
    private static extern uint SetFileUser(uint user);

    [DllImport("libc", EntryPoint = "setfsgid")]
    private static extern uint SetFileGroup(uint group);
}

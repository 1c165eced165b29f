using System.Runtime.InteropServices;
using System.Text;

namespace Gateway.Delivery.Storage;

/// <summary>Changes to files and folders that outlast a power cut once they return.</summary>
internal static class DurableFiles
{
    /// <summary>Whole or not at all.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        var (folder, temporary) = (Path.GetDirectoryName(path)!, path + ".new");
        CreateFolder(folder);
        File.Delete(temporary);
        using (var file = File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write))
        {
            RandomAccess.Write(file, content, 0);
            RandomAccess.FlushToDisk(file);
        }

        File.Move(temporary, path, overwrite: true);
        SyncFolder(folder);
    }

    public static void CreateFolder(string path)
    {
        if (Directory.Exists(path)) return;
        var parent = Path.GetDirectoryName(path)!;
        CreateFolder(parent);
        Directory.CreateDirectory(path);
        SyncFolder(parent);
    }

    /// <summary>A file's own sync does not cover its name. .NET opens no folder, and Windows has no need to.</summary>
    public static void SyncFolder(string path)
    {
        if (OperatingSystem.IsWindows()) return;
        var descriptor = Open(Encoding.UTF8.GetBytes(path + '\0'), flags: 0);
        if (descriptor < 0) throw new IOException($"{path}: {Marshal.GetLastPInvokeErrorMessage()}");
        using var folder = new Microsoft.Win32.SafeHandles.SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(folder);
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}

using Gateway.Motion;

namespace Gateway.Worker.CommandLine;

/// <summary>The file that an <c>evaluate</c> command's <c>--out</c> names.</summary>
internal static class ReportFile
{
    public static void Write(string path, string json)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            File.WriteAllText(path, json + "\n");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"--out '{path}' cannot be written to. Name another file. {fault.Message}", fault);
        }
    }
}

using System.Globalization;
using System.IO.Compression;
using Gateway.Motion;

namespace Gateway.Testing;

/// <summary>
/// Public recordings and captures, which their licences keep out of the repository. They lie in <c>../shared</c>.
/// </summary>
internal static class SharedData
{
    /// <summary>The path of a file or folder such as <c>data/orientation</c>. Skips the test if it is absent.</summary>
    public static string PathOf(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Repository.Root, "..", "shared", relativePath));
        Needs.That(Path.Exists(path), $"../shared/{relativePath}");
        return path;
    }

    /// <summary>A clean CSV, gzipped or not, by column name. It shares no code with the product's readers.</summary>
    public static Dictionary<string, string[]> ReadCells(string path)
    {
        using var file = File.OpenRead(path);
        using var text = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        var rows =
            text.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(row => row.Split(',')).ToList();
        return rows[0].Index()
            .ToDictionary(column => column.Item, column => rows.Skip(1).Select(row => row[column.Index]).ToArray());
    }

    /// <summary>The same as numbers. A cell that is empty, or holds a word, is NaN.</summary>
    public static Dictionary<string, double[]> ReadNumbers(string path) => ReadCells(path).ToDictionary(
        column => column.Key,
        column => Array.ConvertAll(
            column.Value, cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value : double.NaN));

    /// <summary>A clean recording in the project's own format.</summary>
    public static ImuSample[] ReadRecording(string path)
    {
        var columns = ReadNumbers(path);
        var marks = (columns.ContainsKey("gx_radps") ? SampleMarks.Gyroscope : 0)
            | (columns.ContainsKey("mx_ut") ? SampleMarks.Magnetometer : 0);
        Vec3 Vector(char name, string unit, int row) => columns.TryGetValue($"{name}x_{unit}", out var x)
            ? new(x[row], columns[$"{name}y_{unit}"][row], columns[$"{name}z_{unit}"][row])
            : default;
        return
        [
            .. columns["time_s"].Select((timeS, row) =>
                new ImuSample(timeS, Vector('a', "mps2", row), Vector('g', "radps", row), Vector('m', "ut", row), marks)),
        ];
    }
}

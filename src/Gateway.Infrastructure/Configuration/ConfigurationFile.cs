using System.Text;
using System.Text.Json;
using Gateway.Motion;
using Gateway.Recordings.Tables;
using Microsoft.Extensions.Configuration;

namespace Gateway.Infrastructure.Configuration;

/// <summary>A JSON configuration as people write it: comments, trailing commas, and any usual encoding.</summary>
internal static class ConfigurationFile
{
    private const int MostChars = 1 << 20;

    /// <summary>Reads the file, and lets environment variables such as <c>Mqtt__Url</c> override it.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sections">
    /// The sections that the environment may set even though the file lacks them. The rest of the environment is not ours.
    /// </param>
    public static IConfiguration Load(string path, params string[] sections)
    {
        var file = Parse(path);
        var ours = sections.Concat(file.GetChildren().Select(section => section.Key)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var overrides = new ConfigurationBuilder().AddEnvironmentVariables().Build().AsEnumerable()
            .Where(entry => entry.Value is not null && entry.Key.Split(':') is [var section, _, ..] && ours.Contains(section));
        return new ConfigurationBuilder().AddConfiguration(file).AddInMemoryCollection(overrides).Build();
    }

    private static IConfigurationRoot Parse(string path)
    {
        using var file = TextFile.Open(path);
        var chars = new char[Math.Min(MostChars, file.SizeBytes) + 1];
        var length = file.ReadBlock(chars, 0, chars.Length);
        if (length == chars.Length)
            throw new BadInputException($"{path} is over 1 MB, or compressed. Name the JSON configuration file.");
        try
        {
            return new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(chars, 0, length))).Build();
        }
        catch (JsonException fault)
        {
            throw new BadInputException(
                $"{path} line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}: not valid JSON. "
                + "Look for a missing comma, bracket or straight quotation mark.",
                fault);
        }
        catch (FormatException fault)
        {
            throw new BadInputException($"{path}: {fault.Message} Correct the file.", fault);
        }
    }
}

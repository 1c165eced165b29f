using System.Text;
using Gateway.Motion;
using Gateway.Recordings.Tables;
using Gateway.Testing.Loggers;

namespace Gateway.Recordings.Tests;

/// <summary>
/// Whatever is done to a file, it is read or refused with a message. Where a checksum or an archive would hide the damage from
/// the reader, it is also done underneath. <c>MUTATIONS=20000</c> in the environment makes a long trial of it.
/// </summary>
public sealed class MutationTests : IDisposable
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("MUTATIONS") ?? "40", null);
    private static readonly DateTime Start = new(2026, 1, 5, 9, 0, 0);
    private static readonly byte[] Marks = [.. "\0\n\r\",;.-:e9 \u001E"u8, 0xFF, 0x7F, 0x80];
    private static readonly object?[][] Sheet = [["patient", "score"], ["p1", 31.5], ["p2", Start]];

    private static readonly byte[] Ax3 = new CwaFile(Start).Bytes(8, Opened.Swing);
    private static readonly byte[] Ax6 = new CwaFile(Start) { RateDps = Opened.Swing }.Bytes(3, Opened.Swing);
    private static readonly byte[] GeneActiv = Encoding.UTF8.GetBytes(GeneActivFile.Text(Start, 3, Opened.Swing));

    private static readonly Dictionary<string, Func<Random, byte[]>> Inputs = new()
    {
        ["cwa"] = random => Mutate(Ax3, random),
        ["cwa under its checksums"] = random => Resealed(Mutate(random.Next(2) == 0 ? Ax3 : Ax6, random, CwaFile.BlockBytes)),
        ["cwa, gzipped"] = random => Mutate(Opened.Gzip(Ax3), random),
        ["GENEActiv"] = random => Mutate(GeneActiv, random),
        ["gt3x"] = random => Mutate(ActiGraph().Bytes(), random),
        ["gt3x under its zip"] = random => Rezipped(ActiGraph(), random),
        ["gt3x under its checksums"] = random => ActiGraph()
            .Record((byte)random.GetItems([0, 3, 0x15, 0x1A, 0x1B], 1)[0], random.Next(-99, 99), Mutate(new byte[180], random))
            .Samples(30, 33, Opened.Swing).Bytes(),
        ["ActiLife"] = random =>
            Mutate(ActiLifeExport.Head(hasTimes: true) + ActiLifeExport.Rows(1, t => Opened.Swing(t), "3/4/2025"), random),
        ["ActiLife, no times"] = random => Mutate(ActiLifeExport.Head() + ActiLifeExport.Rows(1, t => Opened.Swing(t)), random),
        ["Axivity"] = random => Mutate(Rows("", i => $"{45842 + i / 50.0 / 86400:0.000000000},0,0,1"), random),
        ["Movella"] = random => Mutate(
            Rows("StartTime:,2024-12-09 17:42:07.985 +0100\nSampleTimeFine,dv[1],dv[2],dv[3]\n", i => $"{i * 20000},0,0,0.2"),
            random),
        ["WitMotion"] = random => Mutate(Rows("Time,AccX(g),AccY(g),AccZ(g)\n", i => $"9:00:00.{i / 3}0,0,0,1"), random),
        ["MetaBase"] = random =>
            Mutate(Rows("epoch (ms),x-axis (g),y-axis (g),z-axis (g)\n", i => $"{1741082400000 + i / 3 * 30},{i},0,1"), random),
        ["our own, gzipped"] = random =>
            Opened.Gzip(Mutate(Rows("time_s,ax_mps2,ay_mps2,az_mps2\n", i => $"{i / 100.0},0,0,9.8"), random)),
        ["table"] = random => Mutate("patient;score\n\"p;1\";31,5\np2;4\n", random),
        ["table in a workbook"] = random => Mutate(XlsxFile.Bytes(Sheet), random),
        ["table under a workbook's zip"] = random => Gt3xFile.Zip(
            [.. XlsxFile.Parts(Sheet)
                .Select(part => (part.Name, random.Next(3) == 0 ? Mutate(part.Bytes, random) : part.Bytes))]),
    };

    private readonly TempDirectory _folder = new();

    public static TheoryData<string> Names => [.. Inputs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_damaged_file_is_read_or_refused_and_gives_away_no_name(string name)
    {
        var (path, read) = (_folder.PathOf("input"), 0);
        for (var seed = 0; seed < Rounds; seed++)
        {
            File.WriteAllBytes(path, Inputs[name](new Random(seed)));
            var (before, said) = (GC.GetAllocatedBytesForCurrentThread(), "");
            var fault =
                Record.Exception(() => said = name.StartsWith("table", StringComparison.Ordinal) ? ReadTable(path) : Read(path));

            Assert.True(fault is null or BadInputException, $"Seed {seed}: {fault}");
            Assert.DoesNotMatch("Greta|Privat|1951-07", fault?.Message ?? said);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000_000);
            if (fault is null) read++;
        }

        // Otherwise the damage would never get past the first check.
        Assert.InRange(read, Rounds / 100, Rounds);
    }

    public void Dispose() => _folder.Dispose();

    private static string Read(string path)
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
        using var set = new RecordingSet([(Site.WristLeft, path)], zone);
        var lastS = double.NegativeInfinity;
        foreach (var sample in set.Read(set.Sites[0]))
        {
            if (!(sample.TimeS > lastS && sample.TimeS < 30 * 86400)) Assert.Fail($"{sample.TimeS} s follows {lastS} s.");
            lastS = sample.TimeS;
        }

        return $"{set.Clock.Date(zone)} {string.Concat(set.Notes)}";
    }

    private static string ReadTable(string path)
    {
        using var table = TextTable.Open(path, "patient", "score");
        var text = "";
        while (table.ReadRow()) text += table.Text(0) + table.TryNumber(1, out _);
        return text;
    }

    private static string Rows(string head, Func<int, string> row) =>
        head + string.Join('\n', Enumerable.Range(0, 30).Select(row));

    private static Gt3xFile ActiGraph() =>
        new Gt3xFile(Start).Samples(0, 4, Opened.Swing).Sleep(4, 9).Samples(9, 12, Opened.Swing).Record(3, 12, 8);

    private static byte[] Rezipped(Gt3xFile logger, Random random) => Gt3xFile.Zip(
        (random.Next(4) == 0 ? "activity.bin" : "log.bin", Mutate([.. logger.Log], random)),
        ("info.txt", Mutate(string.Concat(logger.Info.Select(line => $"{line.Key}: {line.Value}\n")), random)));

    private static byte[] Resealed(byte[] cwa)
    {
        for (var at = CwaFile.HeaderBytes; at + CwaFile.BlockBytes <= cwa.Length; at += CwaFile.BlockBytes)
            CwaFile.Seal(cwa.AsSpan(at, CwaFile.BlockBytes));
        return cwa;
    }

    private static byte[] Mutate(string text, Random random) => Mutate(Encoding.UTF8.GetBytes(text), random);

    /// <summary>Changes, cuts, removes, repeats or blanks. With a block size, it aims at the fields that open a block.</summary>
    private static byte[] Mutate(byte[] whole, Random random, int blockBytes = 0)
    {
        var bytes = whole.ToList();
        for (var changes = random.Next(1, 5); changes > 0 && bytes.Count > 0; changes--)
        {
            var at = random.Next(random.Next(3) == 0 ? Math.Min(bytes.Count, 700) : bytes.Count);
            if (blockBytes > 0) at = Math.Min(bytes.Count - 1, at - at % blockBytes + random.Next(4, 30));
            var length = random.Next(Math.Min(bytes.Count - at, random.Next(2) == 0 ? 8 : 600) + 1);
            switch (random.Next(blockBytes > 0 ? 3 : 8))
            {
                case 0: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case 1: bytes[at] = (byte)random.Next(256); break;
                case 2: bytes[at] = Marks[random.Next(Marks.Length)]; break;
                case 3: bytes.RemoveRange(at, bytes.Count - at); break;
                case 4: bytes.RemoveRange(at, length); break;
                case 5: bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length)); break;
                case 6: bytes.InsertRange(at, Enumerable.Repeat(Marks[random.Next(Marks.Length)], length)); break;
                default: bytes = [.. bytes[..at], .. new byte[length], .. bytes[(at + length)..]]; break;
            }
        }

        return [.. bytes];
    }
}

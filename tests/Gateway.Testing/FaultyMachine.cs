using System.IO.MemoryMappedFiles;
using Xunit;

namespace Gateway.Testing;

internal enum CardFault
{
    None,

    /// <summary>Writes reach the system's cache, and every sync fails.</summary>
    Syncs,

    Reads,
    Full,
}

/// <summary>The clocks and the card of the child processes that are given its <see cref="Environment"/>. See faults.c.</summary>
internal sealed class FaultyMachine : IDisposable
{
    private const int Wall = 0, Skipped = 1, Fields = 5;

    private readonly TempDirectory _folder = new();
    private readonly MemoryMappedFile _file;
    private readonly MemoryMappedViewAccessor _orders;

    private FaultyMachine(string cardDirectory)
    {
        var orders = new FileStream(_folder.PathOf("orders"), FileMode.Create, FileAccess.ReadWrite, FileShare.ReadWrite);
        _file = MemoryMappedFile.CreateFromFile(
            orders, null, Fields * sizeof(long), MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false);
        _orders = _file.CreateViewAccessor();
        Environment = new Dictionary<string, string>
        {
            ["LD_PRELOAD"] = _folder.PathOf("faults.so"),
            ["FAULTS_ORDERS"] = orders.Name,
            ["FAULTS_CARD"] = cardDirectory,
        };
    }

    public IReadOnlyDictionary<string, string> Environment { get; }

    /// <summary>The wall clock. Setting it is a step.</summary>
    public DateTime NowUtc
    {
        get => DateTime.UtcNow.AddSeconds(Read(Wall) + Read(Skipped));
        set => Step(value - NowUtc);
    }

    /// <param name="cardDirectory">Only the files under it fail.</param>
    public static async Task<FaultyMachine> BuildAsync(string cardDirectory)
    {
        var machine = new FaultyMachine(cardDirectory);
        using var compiler = new ChildProcess(Needs.Program("gcc"),
            ["-shared", "-fPIC", "-o", machine.Environment["LD_PRELOAD"], Repository.PathOf("tests/Gateway.Testing/faults.c")]);
        Assert.True(await compiler.ExitAsync() == 0, compiler.Output);
        return machine;
    }

    public void Step(TimeSpan by) => Write(Wall, Read(Wall) + (long)Math.Round(by.TotalSeconds));

    /// <summary>Lets time pass at once, on the steady clock as on the wall clock. A replay catches up.</summary>
    public void Skip(int seconds) => Write(Skipped, Read(Skipped) + seconds);

    public void Fail(CardFault fault)
    {
        foreach (var each in Enum.GetValues<CardFault>()[1..]) Write(Skipped + (int)each, each == fault ? 1 : 0);
    }

    public void Dispose()
    {
        _orders.Dispose();
        _file.Dispose();
        _folder.Dispose();
    }

    private long Read(int field) => _orders.ReadInt64(field * sizeof(long));

    private void Write(int field, long value) => _orders.Write(field * sizeof(long), value);
}

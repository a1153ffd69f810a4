using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>
/// Makes one process the only writer of a chain. The system's lock does that where it works, but some shared file systems ignore
/// it. So the holder also keeps a claim: an empty file, named after its machine and its process, whose time it renews. A claim
/// that is no longer renewed may be deleted by the next process, and a holder looks for its own before every write.
/// </summary>
internal sealed class ChainLock : IDisposable
{
    private const string Suffix = ".claim";

    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(2), Lapse = TimeSpan.FromSeconds(20);
    private static readonly string Machine = DrawColumns.ForStan(Environment.MachineName);

    private readonly RunFolder folder;
    private readonly int chain;
    private readonly string claim;
    private readonly SafeFileHandle systemLock;
    private readonly Timer renewer;

    /// <exception cref="InputException">Another process has the chain.</exception>
    public ChainLock(RunFolder folder, int chain)
    {
        (this.folder, this.chain) = (folder, chain);
        Directory.CreateDirectory(folder.Checkpoints);
        claim = Path.Combine(
            folder.Checkpoints, $"chain-{chain}.{Machine}.{Environment.ProcessId}.{Random.Shared.Next()}{Suffix}");
        systemLock = TakeSystemLock();
        try
        {
            Claim();
        }
        catch
        {
            systemLock.Dispose();
            throw;
        }

        renewer = new Timer(_ => Renew(), null, Renewal, Renewal);
    }

    /// <exception cref="InputException">Another process has taken the chain, after this one stood still for too long.</exception>
    public void RequireHeld()
    {
        if (!File.Exists(claim))
        {
            throw new InputException($"Chain {chain} of {folder.Path} was taken over by another process, so this one stopped.");
        }
    }

    public void Dispose()
    {
        renewer.Dispose();
        if (File.Exists(claim))
        {
            File.Delete(claim);
        }

        systemLock.Dispose();
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.</summary>
    private static bool IsSharingViolation(IOException failure) => failure.HResult is 11 or 35 or unchecked((int)0x80070020);

    private static bool HasEndedOnThisMachine(string claim)
    {
        if (Path.GetFileName(claim).Split('.') is not [_, var machine, var process, _, _] || machine != Machine
            || !int.TryParse(process, out int id))
        {
            return false;
        }

        try
        {
            Process.GetProcessById(id).Dispose();
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    /// <summary>Null if it is gone. Opening the file makes a network file system ask its server.</summary>
    private static DateTime? TimeOf(string claim)
    {
        try
        {
            using var file = File.OpenHandle(claim, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return File.GetLastWriteTimeUtc(file);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Watches a claim until it is renewed, is given up or has lapsed.</summary>
    private static bool IsRenewed(string claim)
    {
        var watched = Stopwatch.StartNew();
        for (DateTime? first = TimeOf(claim); DateTime.UtcNow - first < Lapse && watched.Elapsed < Lapse;)
        {
            Thread.Sleep(100);
            if (TimeOf(claim) is var now && now != first)
            {
                return now is not null;
            }
        }

        return false;
    }

    private SafeFileHandle TakeSystemLock()
    {
        try
        {
            return File.OpenHandle(folder.LockFile(chain), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException cause) when (IsSharingViolation(cause))
        {
            throw Taken(cause);
        }
    }

    /// <summary>Each makes its claim and then looks, so of two that come at once, at least one sees the other.</summary>
    private void Claim()
    {
        while (true)
        {
            File.OpenHandle(claim, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
            string[] others = Array.FindAll(
                Directory.GetFiles(folder.Checkpoints, $"chain-{chain}.*{Suffix}"),
                other => Path.GetFileName(other) != Path.GetFileName(claim));
            if (others.Length == 0)
            {
                return;
            }

            File.Delete(claim);
            foreach (string other in others)
            {
                File.Delete(HasEndedOnThisMachine(other) || !IsRenewed(other) ? other : throw Taken(null));
            }

            Thread.Sleep(Random.Shared.Next(10));
        }
    }

    private void Renew()
    {
        try
        {
            File.SetLastWriteTimeUtc(claim, DateTime.UtcNow);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // If the claim is gone, the next write says so. Anything else may have passed by the next renewal.
        }
    }

    private InputException Taken(Exception? cause) =>
        new($"Chain {chain} of {folder.Path} is being sampled by another process. Wait for it to end, or stop it.", cause);
}

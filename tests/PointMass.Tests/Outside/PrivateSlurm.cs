using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Outside;

/// <summary>A Slurm of one node on loopback, with its own munged, that shares nothing with any other. It needs root.</summary>
[SupportedOSPlatform("linux")]
public sealed class PrivateSlurm : IDisposable
{
    /// <summary>Only keeps a broken Slurm from hanging the tests.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder home = new();
    private readonly Stack<Process> daemons = [];

    public PrivateSlurm()
    {
        try
        {
            // munged insists that all can reach its socket, and that none can read its key.
            File.SetUnixFileMode(
                home[""], File.GetUnixFileMode(home[""]) | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute);
            File.WriteAllBytes(home["munge.key"], RandomNumberGenerator.GetBytes(128));
            File.SetUnixFileMode(home["munge.key"], UnixFileMode.UserRead);
            home.Write("slurm.conf", Configuration());
            Start(
                "munged", "--foreground", $"--socket={home["munge.socket"]}", $"--key-file={home["munge.key"]}",
                $"--pid-file={home["munge.pid"]}", $"--seed-file={home["munge.seed"]}");
            WaitUntil(() => Path.Exists(home["munge.socket"]));
            Start("slurmctld", "-D");
            Start("slurmd", "-D", "-N", "node");
            WaitUntil(() => Run("sinfo", "--noheader", "--format=%T").Out.Trim() == "idle");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    internal Outcome Run(string program, params string[] arguments) => Outcome.Of(Here(new ProcessStartInfo(program, arguments)));

    internal Outcome Submit(params string[] arguments) => Outcome.Of(Here(Outcome.ToolProcess(["submit", .. arguments])));

    internal void WaitForAllJobs() => WaitUntil(() => Run("squeue", "--noheader").AssertGood().Out == "", pauseMilliseconds: 300);

    internal void WaitUntil(Func<bool> condition, int pauseMilliseconds = 20)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(pauseMilliseconds))
        {
            if (clock.Elapsed > Patience || daemons.Any(daemon => daemon.HasExited))
            {
                Assert.Fail("Slurm has stopped.\n"
                    + string.Concat(Directory.GetFiles(home[""], "*.log").Select(File.ReadAllText)));
            }
        }
    }

    public void Dispose()
    {
        // A job that a failed test left behind would outlive the daemons.
        if (daemons.Count == 3 && daemons.All(daemon => !daemon.HasExited) && Run("scancel", "--partition=main").ExitCode == 0)
        {
            SpinWait.SpinUntil(() => Run("squeue", "--noheader").Out == "", TimeSpan.FromSeconds(20));
        }

        while (daemons.TryPop(out Process? daemon))
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }

        home.Dispose();
    }

    private static (int, int) FreePorts()
    {
        using TcpListener one = new(IPAddress.Loopback, 0), other = new(IPAddress.Loopback, 0);
        one.Start();
        other.Start();
        return (((IPEndPoint)one.LocalEndpoint).Port, ((IPEndPoint)other.LocalEndpoint).Port);
    }

    // A requeued job waits until its credential has expired, which takes two minutes unless cred_expire is set.
    private string Configuration()
    {
        (int controller, int node) = FreePorts();
        return $"""
            ClusterName=pointmass
            SlurmctldHost={Environment.MachineName}(127.0.0.1)
            SlurmctldPort={controller}
            SlurmdPort={node}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser=root
            AuthInfo=socket={home["munge.socket"]},cred_expire=5
            StateSaveLocation={Directory.CreateDirectory(home["state"]).FullName}
            SlurmdSpoolDir={Directory.CreateDirectory(home["spool"]).FullName}
            SlurmctldPidFile={home["slurmctld.pid"]}
            SlurmdPidFile={home["slurmd.pid"]}
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            SlurmdParameters=config_overrides
            NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
            PartitionName=main Nodes=node Default=YES

            """;
    }

    private ProcessStartInfo Here(ProcessStartInfo start)
    {
        start.Environment["SLURM_CONF"] = home["slurm.conf"];
        return start;
    }

    private void Start(string daemon, params string[] arguments) => daemons.Push(Process.Start(Here(new ProcessStartInfo(
        "/bin/sh", ["-c", "PATH=$PATH:/usr/sbin; exec \"$@\" >\"$0\" 2>&1", home[$"{daemon}.log"], daemon, .. arguments])))!);
}

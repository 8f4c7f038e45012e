# libhdrfuse_jni.so finds these members by name.
-keep class org.hdrfuse.Native { native <methods>; }
-keep class org.hdrfuse.Plane { <fields>; }
-keep class org.hdrfuse.Frame { <fields>; }
-keep class org.hdrfuse.Settings { <fields>; }
-keep class org.hdrfuse.Alignment { <fields>; }
-keep class org.hdrfuse.GainMap { <fields>; }
-keep interface org.hdrfuse.Progress { <methods>; }
-keep class org.hdrfuse.Clusters { <init>(...); }
-keep class org.hdrfuse.Selection { <init>(...); }

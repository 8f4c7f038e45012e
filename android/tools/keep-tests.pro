# What JUnit needs of the library's tests when R8 shrinks them along with the library.
-keep class org.hdrfuse.*Test { *; }
-keepattributes RuntimeVisibleAnnotations

<?xml version="1.0" encoding="utf-8"?>
<!-- Three frames of a bracket, fanned out. -->
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp"
    android:height="48dp"
    android:viewportWidth="48"
    android:viewportHeight="48">
    <path android:fillColor="#1F3A5F" android:pathData="M4,8h28v20h-28z" />
    <path android:fillColor="#4D8FD1" android:pathData="M10,14h28v20h-28z" />
    <path android:fillColor="#FFD98A" android:pathData="M16,20h28v20h-28z" />
</vector>
